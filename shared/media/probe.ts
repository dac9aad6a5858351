import { z } from 'zod';
import { stateOf } from '../storage/local-file.ts';
import { guardedInput } from './formats.ts';
import type { Chapter } from './tags.ts';
import { runTool } from './tool.ts';

const figure = z.coerce.number().positive().optional().catch(undefined);
/** Tag names differ in case from one container to the next. */
const labels = z
  .record(z.string(), z.string())
  .default({})
  .transform((tags) => new Map(Object.entries(tags).map(([name, value]) => [name.toLowerCase(), value])));

const Report = z.object({
  format: z.object({ format_name: z.string(), duration: figure, bit_rate: figure, tags: labels }),
  streams: z.array(
    z.object({
      index: z.int(),
      codec_type: z.string().optional(),
      codec_name: z.string().optional(),
      duration: figure,
      bit_rate: figure,
      sample_rate: figure,
      sample_fmt: z.string().optional(),
      channels: figure,
      width: figure,
      height: figure,
      disposition: z.object({ attached_pic: z.number().optional(), default: z.number().optional() }).optional(),
    }),
  ),
  chapters: z.array(z.object({ start_time: z.coerce.number(), tags: labels })).default([]),
});

export interface Probe {
  /** ffmpeg's first name for the container: `mov` for MP4, `matroska` for WebM. */
  container: string;
  audio?: {
    index: number;
    codec: string;
    bitrate?: number;
    sampleRate?: number;
    sampleFormat?: string;
    channels?: number;
  };
  video?: { index: number; codec: string; width?: number; height?: number };
  streamCount: number;
  duration?: number;
  /** The file does not state its length, so `duration` is worked out from its size. */
  isDurationGuessed: boolean;
  /** Bits per second of the whole file. */
  bitrate?: number;
  chapters: Chapter[];
  labels: Map<string, string>;
}

let last: { state: string | undefined; found: Probe } | undefined;

/**
 * What ffprobe makes of a file, or `undefined` if it is no container that we read. A file that is kept as it came is
 * asked about up to three times, and starting ffprobe costs more than the rest of its import.
 */
export async function probe(path: string, signal: AbortSignal): Promise<Probe | undefined> {
  signal.throwIfAborted();
  const state = await stateOf(path);
  if (state && state === last?.state) return last.found;
  const found = await runFfprobe(path, signal);
  last = found && { state, found };
  return found;
}

async function runFfprobe(path: string, signal: AbortSignal): Promise<Probe | undefined> {
  const args = [
    '-v',
    'warning',
    '-of',
    'json',
    '-show_format',
    '-show_streams',
    '-show_chapters',
    ...guardedInput(path),
  ];
  const { succeeded, stdout, lines } = await runTool('ffprobe', args, { signal });
  if (!succeeded) return undefined;

  const { format, streams, chapters } = Report.parse(JSON.parse(stdout.toString()));
  const sounds = streams.filter((stream) => stream.codec_type === 'audio' && stream.channels);
  // A file with several languages marks the one that it was made in.
  const audio = sounds.find((stream) => stream.disposition?.default) ?? sounds[0];
  const video = streams.find((stream) => stream.codec_type === 'video' && !stream.disposition?.attached_pic);
  return {
    container: format.format_name.replace(/,.*/, ''),
    audio: audio && {
      index: audio.index,
      codec: audio.codec_name ?? 'unknown',
      bitrate: audio.bit_rate,
      sampleRate: audio.sample_rate,
      sampleFormat: audio.sample_fmt,
      channels: audio.channels,
    },
    video: video && {
      index: video.index,
      codec: video.codec_name ?? 'unknown',
      width: video.width,
      height: video.height,
    },
    streamCount: streams.length,
    duration: audio?.duration ?? format.duration,
    isDurationGuessed: lines.some((line) => line.includes('Estimating duration from bitrate')),
    bitrate: format.bit_rate,
    chapters: chapters.map(({ start_time, tags }) => ({ start: start_time, title: tags.get('title') ?? '' })),
    labels: format.tags,
  };
}
