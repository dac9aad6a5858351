// Proves a FLAC file sound without decoding it, by RFC 9639. Each frame ends in a CRC-16 that brings the frame's own
// remainder to zero, so that of all frames in a row is zero too.

import type { GrowingFile } from '../storage/growing-file.ts';
import { readAt } from '../storage/local-file.ts';
import type { Decoded } from './conversion.ts';

const polynomial = 0x8005;
/** It divides x^32767 + 1. Blocks of a multiple of that many bits can therefore be XORed into one with the same remainder. */
const blockWords = 32_767 * 4;
/** The last frame starts within this, unless it is unusually large. */
const tailBytes = 1 << 17;

/** What decoding would find, or `undefined` if that has to be tried: the file may be damaged, or merely unusual. */
export async function checkFlac(file: GrowingFile): Promise<Decoded | undefined> {
  const head = await read(file, 0, 26);
  if (head.length < 26 || head.toString('latin1', 0, 4) !== 'fLaC') return undefined;
  const [frameSamples, sampleRate] = [head.readUInt16BE(10), head.readUIntBE(18, 3) >> 4];
  const samples = head.readUIntBE(21, 5) % 2 ** 36;
  if (samples === 0 || sampleRate === 0 || remainderOf(await folded(file, await startOfFrames(file))) !== 0)
    return undefined;

  const tail = await read(file, Math.max(0, (await file.grownTo(Number.POSITIVE_INFINITY)) - tailBytes), tailBytes);
  const lastFrame = Math.ceil(samples / frameSamples) - 1;
  return endsWithFrame(tail, lastFrame) ? { seconds: samples / sampleRate, errors: 0 } : undefined;
}

async function read(file: GrowingFile, position: number, length: number) {
  await file.grownTo(position + length);
  return readAt(file.path, position, Buffer.alloc(length));
}

/** No tagger writes this many blocks. Past them the check fails, and the file is decoded. */
const maxMetadataBlocks = 1000;

async function startOfFrames(file: GrowingFile) {
  let position = 4;
  for (let count = 0; count < maxMetadataBlocks; count++) {
    const header = await read(file, position, 4);
    if (header.length < 4) break;
    position += 4 + header.readUIntBE(1, 3);
    const isLast = header.readUInt8(0) >= 0x80;
    if (isLast) break;
  }
  return position;
}

async function folded(file: GrowingFile, start: number): Promise<Uint8Array> {
  const [sum, block] = [new Int32Array(blockWords), new Int32Array(blockWords)];
  const bytes = Buffer.from(block.buffer);
  for (let position = start; (await file.grownTo(position + bytes.length)) > position; position += bytes.length) {
    bytes.fill(0, (await readAt(file.path, position, bytes)).length);
    xorInto(sum, block);
  }
  return new Uint8Array(sum.buffer);
}

function xorInto(sum: Int32Array, block: Int32Array) {
  for (let at = 0; at < blockWords; at++) sum[at] = (sum[at] ?? 0) ^ (block[at] ?? 0);
}

const remainders = Uint16Array.from({ length: 256 }, (_, byte) => {
  let remainder = byte << 8;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder << 1) ^ (remainder & 0x8000 ? polynomial : 0);
  return remainder;
});

const remainderOf = (bytes: Uint8Array) =>
  bytes.reduce((sum, byte) => ((sum << 8) & 0xffff) ^ (remainders[(sum >> 8) ^ byte] ?? 0), 0);

const frameSync = Buffer.of(0xff, 0xf8);

function endsWithFrame(tail: Buffer, number: number) {
  for (let at = tail.lastIndexOf(frameSync); at > 0; at = tail.lastIndexOf(frameSync, at - 1)) {
    if (numberIn(tail.subarray(at + 4)) === number) return remainderOf(tail.subarray(at)) === 0;
  }
  return false;
}

/** A frame's number is written as UTF-8 would write it. */
function numberIn(bytes: Buffer) {
  const [first = 0] = bytes;
  const length = Math.clz32(~(first << 24));
  return bytes.subarray(1, length).reduce((number, byte) => number * 64 + (byte & 63), first & (0x7f >> length));
}
