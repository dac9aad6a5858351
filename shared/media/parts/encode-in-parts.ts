// Audio encoders use one core. So the sound is decoded once, cut on frame boundaries into parts that overlap, encoded
// side by side, and joined frame by frame. Every encoder delays its input alike, so the frames of all parts line up.

import { createWriteStream } from 'node:fs';
import { mkdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { pMapIterable } from 'p-map';
import { sweepOld } from '../../spent-buffers.ts';
import type { GrowingFile } from '../../storage/growing-file.ts';
import type { Conversion, Decoded } from '../conversion.ts';
import { startDecoding } from '../decode.ts';
import { guardedInput } from '../formats.ts';
import { chapterArgs, muxerArgs } from '../mux.ts';
import { runTool, type ToolOptions } from '../tool.ts';
import type { JoinedFile, Pcm } from './codec.ts';
import { cutIntoParts } from './cut.ts';
import type { Division } from './division.ts';
import { joinParts, NoSeam } from './seam.ts';

const partsFolder = (outputPath: string) => `${outputPath}.parts`;
const sampleBytesOf = ({ format, channels }: Pcm) => (format === 's16le' ? 2 : 4) * channels;
const pcmArgs = ({ format, sampleRate, channels }: Pcm) => ['-f', format, '-ar', `${sampleRate}`, '-ac', `${channels}`];

export async function encodeInParts(given: Conversion, division: Division): Promise<Decoded> {
  const { plan, audio, chapters, outputPath } = given;
  await mkdir(partsFolder(outputPath), { recursive: true });
  const stop = new AbortController();
  const conversion = { ...given, signal: AbortSignal.any([given.signal, stop.signal]) };
  const filters = plan.filters.length > 0 ? ['-af', plan.filters.join()] : [];
  const inFewWrites = ['-flush_packets', '0', 'pipe:1'];
  const sound = ['-map', `0:${audio.index}`, ...filters, ...pcmArgs(division.pcm)];
  const decoder = startDecoding(conversion, [...sound, ...inFewWrites]);
  // An MP4's chapters are a track of their own, which is left to ffmpeg.
  const needsRemux = plan.format.dialect === 'mp4' && chapters.length > 0;
  const joinedPath = needsRemux ? join(partsFolder(outputPath), 'joined') : outputPath;
  try {
    const [decoded] = await Promise.all([decoder.decoded, encode(conversion, division, decoder.output(), joinedPath)]);
    if (needsRemux) {
      const copy = ['-map', '0:a', '-c', 'copy', ...muxerArgs(plan.format), outputPath];
      await runFfmpeg([...guardedInput(joinedPath), ...(await chapterArgs(conversion, 1)), ...copy], conversion);
    }
    return decoded;
  } finally {
    stop.abort();
    await rm(partsFolder(outputPath), { recursive: true, force: true, maxRetries: 3 });
  }
}

async function runFfmpeg(args: string[], options: ToolOptions) {
  const { succeeded, lines } = await runTool('ffmpeg', ['-v', 'error', '-y', ...args], options);
  if (!succeeded) throw new Error(`ffmpeg failed on sound that it had decoded: ${lines.at(-1)}`);
}

/** How many parts in a row one encoder may take, where no seam between them will do. */
const maxRun = 3;

async function encode(conversion: Conversion, division: Division, sound: AsyncIterable<Buffer>, path: string) {
  const { plan, outputPath, signal, onProgress, log } = conversion;
  const { codec, pcm, partFrames, encoders } = division;
  const frameBytes = codec.frameSamples * sampleBytesOf(pcm);
  const [stepBytes, overlapBytes] = [partFrames * frameBytes, codec.overlapFrames * frameBytes];
  let fedBytes = 0;

  function report(bytes: number) {
    fedBytes += bytes;
    onProgress(fedBytes / sampleBytesOf(pcm) / pcm.sampleRate);
  }

  async function* soundOf(run: GrowingFile[]) {
    for (const [place, file] of run.entries()) {
      for await (const chunk of file.follow(place && overlapBytes)) {
        if (run.length === 1) report(chunk.length);
        yield chunk;
      }
    }
  }

  /** Encodes some parts in a row, and returns the frames from the start of the last. */
  async function encodeRun(run: GrowingFile[], moreArgs: string[] = []) {
    const encodedPath = `${run.at(-1)?.path}.encoded`;
    // Only a part that is still being decoded, or a run of several, need pass through this process.
    const whole = run.length === 1 && run[0]?.isFinished ? run[0] : undefined;
    const input = [...pcmArgs(pcm), ...guardedInput(whole?.path ?? 'pipe:0', pcm.format)];
    const args = [...input, ...moreArgs, ...plan.audioArgs, ...codec.partArgs, encodedPath];
    // A part that could not be written looks like a short one to ffmpeg, and is the cause to report.
    await Promise.all([
      ...run.map(({ finished }) => finished),
      runFfmpeg(args, { signal, input: whole ? undefined : soundOf(run) }),
    ]);
    if (whole) report(stepBytes);
    const { head, frames } = codec.read(await readFile(encodedPath));
    await rm(encodedPath);
    return { head, frames: frames.slice((run.length - 1) * partFrames) };
  }

  async function encodePart(file: GrowingFile, index: number) {
    const chapters = index === 0 && plan.format.dialect === 'id3' ? await chapterArgs(conversion, 1) : [];
    return { file, index, ...(await encodeRun([file], chapters)) };
  }

  const files = cutIntoParts(sound, {
    stepBytes,
    overlapBytes,
    signal,
    pathOf: (index) => join(partsFolder(outputPath), String(index)),
  });
  const decodedAhead = pMapIterable(files, (file) => file, { concurrency: 1, backpressure: encoders });
  const parts = pMapIterable(decodedAhead, encodePart, { concurrency: encoders, backpressure: encoders + 1 });

  /** The parts since the last seam. An encoder gives the same frames each time, so it can do them again and go on. */
  const run: GrowingFile[] = [];
  async function framesOf({ file, index, head, frames }: Awaited<ReturnType<typeof encodePart>>, before: Buffer[]) {
    const joined = index === 0 ? frames : await joinParts(codec, { head, before, after: frames }, signal);
    if (joined) await Promise.all(run.splice(0).map(({ path }) => rm(path)));
    if (run.push(file) > maxRun) throw new NoSeam(`Part ${index + 1} would not join without a click`);
    if (!joined) log(`Part ${index + 1} would not join without a click, and is encoded with the one before`);
    return joined ?? (await encodeRun(run)).frames;
  }

  let result: JoinedFile | undefined;
  let samples = 0;
  async function* bytes() {
    let held: Buffer[] = [];
    for await (const part of parts) {
      // The frames of the parts before would pile up over a long file.
      if (part.index > 1) sweepOld();
      result ??= codec.startFile(part.head, pcm);
      if (part.index === 0) yield result.start;
      const frames = await framesOf(part, held);
      // The last frames are kept back, for the seam with the next part or for the end of the file.
      const kept = Math.min(partFrames, frames.length - 1);
      held = frames.slice(kept);
      samples = (part.index * stepBytes + (await part.file.grownTo(Number.POSITIVE_INFINITY))) / sampleBytesOf(pcm);
      yield result.pack(frames.slice(0, kept));
    }
    if (result) yield result.pack(held, samples);
  }
  await pipeline(bytes, createWriteStream(path), { signal });
  result?.finish?.(path, samples);
}
