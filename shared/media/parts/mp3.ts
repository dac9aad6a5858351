// MPEG-1 Layer III. A frame may keep some of its data in the unused ends of those before it, the bit reservoir. Turning
// that off would cost quality, so a seam goes where the earlier part has left enough room, and the data is moved there.

import { id3Length } from '../id3.ts';
import { spliceFile } from '../splice.ts';
import { bitsAt, type Codec, framesIn, usualRates } from './codec.ts';

const kilobits = [0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const sampleRates = [44_100, 48_000, 32_000];
const frameSamples = 1152;
const headerBits = 32;

function frameLength(bytes: Buffer, position: number) {
  const field = (at: number, count: number) => bitsAt(bytes, position * 8 + at, count);
  if (field(0, 16) !== 0xfffb) return 0;
  return Math.floor((144_000 * (kilobits[field(16, 4)] ?? 0)) / (sampleRates[field(20, 2)] ?? Infinity)) + field(22, 1);
}

const channelsOf = (frame: Buffer) => (bitsAt(frame, 24, 2) === 3 ? 1 : 2);
/** What follows the header and the side information. */
const dataOf = (frame: Buffer) => frame.subarray(channelsOf(frame) === 1 ? 21 : 36);
const borrowedBytes = (frame: Buffer | undefined) => (frame ? bitsAt(frame, headerBits, 9) : 0);

/** For each channel, whether the frame ends in a window that only a short one can follow. */
function endsShort(frame: Buffer | undefined): string {
  const channels = frame ? channelsOf(frame) : 0;
  const secondGranule = headerBits + (channels === 1 ? 18 : 20) + channels * 59;
  const blockTypes = Array.from(
    { length: channels },
    (_, channel) => frame && bitsAt(frame, secondGranule + channel * 59 + 33, 3),
  );
  return blockTypes.map((type) => type === 0b101 || type === 0b110).join();
}

const crcTable = Uint16Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >> 1) ^ (remainder & 1 ? 0xa001 : 0);
  return remainder;
});

function crc16(bytes: Buffer, start = 0) {
  let sum = start;
  for (let at = 0; at < bytes.length; at++) sum = (sum >> 8) ^ (crcTable[(sum ^ (bytes[at] ?? 0)) & 255] ?? 0);
  return sum;
}

/** Places in the first frame's Xing and LAME tags, by which players seek and trim. */
const info = { frames: 8, bytes: 12, delayAndPadding: 141, musicBytes: 148, musicCrc: 152, crc: 154 };

export const mp3: Codec = {
  frameSamples,
  overlapFrames: 64,
  minPartSeconds: 30,
  rateFor: (rate) => (usualRates.includes(rate) ? rate : rate > 48_000 ? 48_000 : undefined),
  partArgs: ['-map_metadata:g', '-1', '-f', 'mp3'],

  read(part) {
    const start = id3Length(part) + frameLength(part, id3Length(part));
    const sound = part.subarray(start);
    return { head: part.subarray(0, start), frames: framesIn(sound, (position) => frameLength(sound, position)) };
  },

  mismatches: ({ before, after }, places) =>
    places.map((at) =>
      borrowedBytes(after[at]) > borrowedBytes(before[at])
        ? Number.POSITIVE_INFINITY
        : 2 * Number(endsShort(before[at - 1]) !== endsShort(after[at - 1])),
    ),

  bridge({ before, after }, at) {
    const theirs = Buffer.concat(after.slice(0, at).map(dataOf));
    let borrowed = theirs.subarray(theirs.length - borrowedBytes(after[at]));
    for (const data of before.slice(0, at).map(dataOf).reverse()) {
      const moved = Math.min(data.length, borrowed.length);
      borrowed.copy(data, data.length - moved, borrowed.length - moved);
      borrowed = borrowed.subarray(0, borrowed.length - moved);
    }
  },

  startFile(head) {
    const first = Buffer.from(head.subarray(id3Length(head)));
    const whole = { frames: 0, bytes: first.length, crc: 0 };
    return {
      start: head,

      pack(frames) {
        const bytes = Buffer.concat(frames);
        Object.assign(whole, {
          frames: whole.frames + frames.length,
          bytes: whole.bytes + bytes.length,
          crc: crc16(bytes, whole.crc),
        });
        return bytes;
      },

      // The table for seeking stays: at a constant bitrate, that of the first part fits the whole.
      finish(path, samples) {
        const tag = dataOf(first);
        const delay = tag.readUIntBE(info.delayAndPadding, 3) >> 12;
        tag.writeUInt32BE(whole.frames, info.frames);
        for (const place of [info.bytes, info.musicBytes]) tag.writeUInt32BE(whole.bytes % 2 ** 32, place);
        tag.writeUIntBE((delay << 12) | (whole.frames * frameSamples - delay - samples), info.delayAndPadding, 3);
        tag.writeUInt16BE(whole.crc, info.musicCrc);
        tag.writeUInt16BE(crc16(first.subarray(0, first.length - tag.length + info.crc)), info.crc);
        spliceFile(path, id3Length(head), first.length, first);
      },
    };
  },
};
