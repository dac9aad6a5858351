// Gets a source's bytes onto the disk, and finds out early what they are.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Attempt } from '../jobs/attempt.ts';
import { Failure } from '../jobs/failure.ts';
import type { Workplace } from '../jobs/workplace.ts';
import { id3Length } from '../media/id3.ts';
import { mendAsfHeader } from '../media/mend.ts';
import { type Probe, probe } from '../media/probe.ts';
import { looksLikeText, sniffBytes } from '../sources/sniff.ts';
import type { MediaStream } from '../sources/source.ts';
import { GrowingFile } from '../storage/growing-file.ts';
import { readAt } from '../storage/local-file.ts';
import { second } from '../time.ts';

/** Enough of a file for ffprobe to tell its codec, cover art aside. */
const headBytes = 1 << 20;
/** Room for the source, a result of the same size, and the second pass that some containers take. */
const diskPerByte = 2.5;
/** What a site is assumed to give at the least, to tell whether a function has time enough. */
const bytesPerSecond = 5e6;

export interface Arrival {
  file: GrowingFile;
  size?: number;
  received(): number;
}

export interface Limits {
  attempt: Pick<Attempt, 'signal'>;
  workplace: Workplace;
  maxBytes: number;
  /** In bytes a second. */
  maxRate?: number;
}

export async function receive(
  open: MediaStream,
  name: string,
  { attempt, workplace, maxBytes, maxRate = Infinity }: Limits,
  onChunk: () => void,
): Promise<Arrival> {
  function admit(bytes: number) {
    if (bytes > maxBytes) {
      throw new Failure(
        'too_large',
        `The file is over ${maxBytes / 1e6} MB, the limit that TAPELOFT_MAX_DOWNLOAD_MB sets.`,
      );
    }
    workplace.ensureRoom({ bytes: bytes * diskPerByte });
  }

  const { size, chunks } = await open();
  admit(size ?? 0);
  workplace.ensureRoom({ seconds: (size ?? 0) / Math.min(bytesPerSecond, maxRate) });
  const startedAt = Date.now();
  let received = 0;
  async function* counted() {
    for await (const chunk of chunks) {
      received += chunk.length;
      admit(received);
      onChunk();
      yield chunk;
      const early = startedAt + (received / maxRate) * second - Date.now();
      if (early > 0) await sleep(early, undefined, { signal: attempt.signal });
    }
  }
  return { file: GrowingFile.from(counted(), workplace.pathOf(name), attempt.signal), size, received: () => received };
}

export interface Identified {
  probed: Probe;
  /** The probe saw all of the file, so its duration can be trusted. */
  isWhole: boolean;
}

/** Probes the start of a file while the rest arrives. Where that is not enough, waits for all of it. */
export async function identify(
  { file }: Pick<Arrival, 'file'>,
  claimsToBeMedia: boolean,
  signal: AbortSignal,
): Promise<Identified> {
  await file.grownTo(sniffBytes);
  const head = await readAt(file.path, 0, Buffer.alloc(sniffBytes));
  if (looksLikeText(head)) {
    throw new Failure(
      'unsupported',
      'The link gives a web page or other text where a recording should be. Check it in a browser.',
    );
  }

  await file.grownTo(id3Length(head) + headBytes);
  const isWhole = file.isFinished;
  const early = await probe(file.path, signal);
  if (early && (early.audio || isWhole)) return { probed: early, isWhole };

  // MP4 often keeps its index at the end, and FLAC may start with megabytes of pictures.
  const isKnown = early || claimsToBeMedia || /^(fLaC|OggS|ID3|....ftyp)/s.test(head.toString('latin1'));
  if (!isKnown) throw new Failure('unsupported', 'The link gives a file that is neither audio nor video.');
  await file.finished;
  const probed =
    (!isWhole && (await probe(file.path, signal))) ||
    ((await mendAsfHeader(file.path)) && (await probe(file.path, signal)));
  if (!probed) {
    throw new Failure(
      'corrupt',
      'The file is damaged or cut short: it cannot be read as audio or video. Find another copy.',
    );
  }
  return { probed, isWhole: true };
}

/** Whether ffmpeg gets the same out of this through a pipe as out of a file. */
export function canBePiped({ container, streamCount, chapters }: Probe, size = Number.POSITIVE_INFINITY): boolean {
  // Only in a file does ffmpeg trim an MP3's last frame, which gapless albums need. Their tracks are small.
  if (container === 'mp3') return size > 32e6;
  if (container === 'mov') return streamCount === 1 && chapters.length === 0;
  return ['flac', 'ogg', 'wav', 'aiff', 'matroska', 'aac', 'mpegts'].includes(container);
}

/** The length of a file from its start alone. Only some containers state it there. */
export function roughDuration({ probed, isWhole }: Identified, size: number | undefined): number | undefined {
  if (isWhole || ['flac', 'mov', 'matroska', 'wv', 'asf', 'ape', 'avi'].includes(probed.container)) {
    return probed.duration;
  }
  const bitrate = (probed.video ? undefined : probed.audio?.bitrate) ?? probed.bitrate;
  return size && bitrate && (size * 8) / bitrate;
}
