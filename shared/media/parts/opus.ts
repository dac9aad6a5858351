// Opus in Ogg, by RFC 6716 and RFC 7845.

import { guardedInput } from '../formats.ts';
import { oggPage, pageLength, segmentsIn } from '../ogg.ts';
import { runTool } from '../tool.ts';
import type { JoinedFile, Overlap } from './codec.ts';
import { type Codec, framesIn } from './codec.ts';

const frameSamples = 960;
/** A second of sound, as ffmpeg has it. */
const framesPerPage = 50;
const maxSegments = 255;

function packetsIn(pages: Buffer[]): Buffer[] {
  const lacings = pages.map((page) => page.subarray(27, 27 + page.readUInt8(26)));
  const data = Buffer.concat(pages.map((page) => page.subarray(27 + page.readUInt8(26))));
  const packets = [];
  let [start, end] = [0, 0];
  for (const length of Buffer.concat(lacings)) {
    end += length;
    if (length === 255) continue;
    packets.push(data.subarray(start, end));
    start = end;
  }
  return packets;
}

function packetsThatFit(packets: Buffer[]): number {
  let count = Math.min(packets.length, framesPerPage);
  while (segmentsIn(packets.slice(0, count)) > maxSegments) count--;
  return count;
}

const preSkipOf = (head: Buffer) => head.readUInt16LE(head.indexOf('OpusHead') + 10);

/** A decoder forgets within this many frames what came before. */
const memoryFrames = 12;
const heardFrames = 6;
/** Two steps of a 16-bit sample, over that time. Two encoders may agree more closely than anybody hears. */
const inaudible = 2 ** 2 * heardFrames * frameSamples * 2;

/**
 * A frame is decoded with the loudness and the pitch of the one before, so no field tells whether a seam will click.
 * Each is therefore tried, all in one short stream. What a seam adds to the later part is measured against what the two
 * parts differ by there anyway, which is the codec's own noise.
 */
async function mismatches({ head, before, after }: Overlap, places: number[], signal: AbortSignal) {
  const [first, end] = [Math.min(...places) - memoryFrames, Math.max(...places) + heardFrames];
  const trials = places.flatMap((at) => [...before.slice(at - memoryFrames, at), ...after.slice(at, at + heardFrames)]);
  const input = [head, startFile(head).pack([...after.slice(first, end), ...before.slice(first, end), ...trials])];
  const args = ['-v', 'error', ...guardedInput('pipe:0', 'ogg'), '-f', 's16le', 'pipe:1'];
  const { stdout } = await runTool('ffmpeg', args, { signal, input });

  const sampleBytes = 2 * head.readUInt8(head.indexOf('OpusHead') + 9);
  const soundAt = (frame: number) => stdout.subarray((frame * frameSamples - preSkipOf(head)) * sampleBytes);
  function distance(frame: number, otherFrame: number) {
    const [one, other] = [soundAt(frame), soundAt(otherFrame)];
    let sum = 0;
    for (let at = 0; at < heardFrames * frameSamples * sampleBytes; at += 2)
      sum += (one.readInt16LE(at) - other.readInt16LE(at)) ** 2;
    return sum;
  }
  return places.map((at, trial) => {
    const [later, earlier] = [at - first, end - first + at - first];
    const seam = 2 * (end - first) + trial * (memoryFrames + heardFrames) + memoryFrames;
    return distance(seam, later) / (distance(earlier, later) + inaudible);
  });
}

function startFile(head: Buffer): JoinedFile {
  const stream = head.readUInt32LE(14);
  let [number, position] = [2, 0];
  return {
    start: head,

    pack(frames, samples) {
      const pages = [];
      for (const left = [...frames]; left.length > 0; ) {
        const packets = left.splice(0, packetsThatFit(left));
        position += packets.length * frameSamples;
        // The last page ends before its frames do, which is how a player knows to trim them.
        const isLast = samples !== undefined && left.length === 0;
        pages.push(
          oggPage({
            stream,
            number: number++,
            isLast,
            position: isLast ? preSkipOf(head) + samples : position,
            packets,
          }),
        );
      }
      return Buffer.concat(pages);
    },
  };
}

export const opus: Codec = {
  frameSamples,
  // Its encoder holds on to a pitch until the note changes.
  overlapFrames: 120,
  minPartSeconds: 100,
  rateFor: (rate) => (rate >= 32_000 ? 48_000 : undefined),
  partArgs: ['-map_metadata:g', '-1', '-map_metadata:s', '-1', '-f', 'opus'],

  /** The two headers have a page each. */
  read(part) {
    const pages = framesIn(part, (position) => pageLength(part.subarray(position)) ?? 0);
    return { head: Buffer.concat(pages.slice(0, 2)), frames: packetsIn(pages.slice(2)) };
  },

  mismatches,
  startFile,
};
