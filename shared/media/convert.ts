import { writeFile } from 'node:fs/promises';
import { createInterface } from 'node:readline';
import { Failure } from '../jobs/failure.ts';
import type { GrowingFile } from '../storage/growing-file.ts';
import { guardedInput } from './formats.ts';
import type { Plan } from './plan.ts';
import type { Chapter } from './tags.ts';
import { startTool } from './tool.ts';

export interface Conversion {
  plan: Plan;
  /** Read through a pipe while it is still growing, and as a file otherwise. */
  audio: { file: GrowingFile; index: number };
  video?: { file: GrowingFile; index: number };
  chapters: Chapter[];
  /** Where the last chapter ends, in seconds. */
  duration: number;
  outputPath: string;
  signal: AbortSignal;
  onProgress(seconds: number): void;
  log(line: string): void;
}

export interface Decoded {
  seconds: number;
  /** How many frames could not be decoded. */
  errors: number;
}

export const decodeError = /Error while decoding|Decoding error|Error submitting packet to decoder|CRC mismatch/;

/** Carries out a plan. The audio is decoded even where it is only kept or copied, to prove that it can be. */
export async function convert(conversion: Conversion): Promise<Decoded> {
  const { audio, signal, onProgress, log } = conversion;
  const isPiped = !audio.file.isFinished;
  const args = [
    ...['-hide_banner', '-nostats', '-v', 'repeat+error', '-progress', 'pipe:1', '-y'],
    ...guardedInput(isPiped ? 'pipe:0' : audio.file.path),
    ...(await outputArgs(conversion)),
  ];

  const decoded = { seconds: 0, errors: 0 };
  const ffmpeg = startTool('ffmpeg', args, {
    signal,
    input: isPiped ? audio.file.follow() : undefined,
    onLine(line) {
      if (decodeError.test(line)) decoded.errors++;
      log(`ffmpeg: ${line}`);
    },
  });
  createInterface(ffmpeg.stdout).on('line', (line) => {
    const microseconds = /^out_time_ms=(\d+)$/.exec(line)?.[1];
    if (!microseconds) return;
    decoded.seconds = Number(microseconds) / 1e6;
    onProgress(decoded.seconds);
  });

  const { succeeded, lines } = await ffmpeg.exited;
  // A download that failed looks like the end of the file to ffmpeg, and is the cause to report.
  await audio.file.finished;
  if (succeeded) return decoded;
  const cause = lines.at(-1) ?? 'no reason given';
  if (lines.some((line) => /Decoder .*not found|no decoder found/i.test(line))) {
    throw new Failure('unsupported', `This codec cannot be read, or is protected (${cause}).`);
  }
  throw new Failure('corrupt', `The file is damaged: ffmpeg cannot convert it (${cause}). Find another copy.`);
}

async function outputArgs({ plan, audio, video, chapters, duration, outputPath }: Conversion): Promise<string[]> {
  const sound = ['-map', `0:${audio.index}`];
  const filters = plan.filters.length > 0 ? ['-af', plan.filters.join()] : [];
  const isCopied = plan.audioArgs.includes('copy');
  const decodeOnly = [...sound, ...filters, '-f', 'null', '-'];
  if (plan.action === 'keep') return decodeOnly;

  const isVideoApart = video !== undefined && video.file !== audio.file;
  // Vorbis comments get their chapters with the tags: ffmpeg writes none into FLAC, and rounds them in Ogg.
  const chapterPath = chapters.length > 0 && plan.format.dialect !== 'vorbis' && `${outputPath}.chapters`;
  if (chapterPath) await writeFile(chapterPath, chapterSheet(chapters, duration));
  const chapterInput = isVideoApart ? 2 : 1;
  return [
    ...(isVideoApart ? guardedInput(video.file.path) : []),
    ...(chapterPath ? guardedInput(chapterPath, 'ffmetadata') : []),
    ...(video && plan.videoArgs ? ['-map', `${isVideoApart ? 1 : 0}:${video.index}`, ...plan.videoArgs] : []),
    ...[...sound, ...plan.audioArgs, ...(isCopied ? [] : filters)],
    ...(plan.format.dialect ? ['-map_metadata:g', '-1', '-map_metadata:s', '-1'] : []),
    ...['-map_chapters', chapterPath ? String(chapterInput) : '-1'],
    ...(plan.format.dialect === 'mp4' ? ['-movflags', '+faststart'] : []),
    ...['-f', plan.format.muxer, outputPath],
    ...(isCopied ? decodeOnly : []),
  ];
}

function chapterSheet(chapters: Chapter[], duration: number): string {
  const milliseconds = (seconds: number) => Math.round(seconds * 1000);
  const sections = chapters.map(({ start, title }, index) => [
    '[CHAPTER]',
    'TIMEBASE=1/1000',
    `START=${milliseconds(start)}`,
    `END=${milliseconds(Math.max(start, chapters[index + 1]?.start ?? duration))}`,
    // ffmpeg takes a backslash before the line's end as an escape, even an escaped one.
    `title=${title.replace(/\\+$/, '').replace(/[=;#\\]/g, '\\$&')}`,
  ]);
  return `${[';FFMETADATA1', ...sections.flat()].join('\n')}\n`;
}
