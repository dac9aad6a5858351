// ffmpeg takes the length of these containers from the file's size, so it does not notice that one is cut short.

import { stat } from 'node:fs/promises';
import { readAt } from '../storage/local-file.ts';
import { id3Length } from './id3.ts';
import { maxOggPageBytes, pageLength } from './ogg.ts';

/** Writers are often off by a header or a pad byte. */
const slackBytes = 1024;
/** A WAV that was written to a pipe states a size at least this large, or none. */
const unknownSize = 0x7f_00_00_00;

type Read = (position: number, length: number) => Promise<Buffer>;
type Check = (read: Read, size: number) => Promise<boolean>;

const checks = new Map<string, Check>([
  ['wav', statesMoreThanItHas('RIFF', (head) => head.readUInt32LE(4))],
  ['aiff', statesMoreThanItHas('FORM', (head) => head.readUInt32BE(4))],
  ['ogg', endsInsideAPage],
  ['mp3', lacksWhatXingCounts],
]);

/** Takes a file's path, or its bytes. */
export async function isCutShort(file: string | Buffer, container: string): Promise<boolean> {
  const check = checks.get(container);
  if (!check) return false;
  if (typeof file !== 'string') return check(async (at, length) => file.subarray(at, at + length), file.length);
  return check((at, length) => readAt(file, at, Buffer.alloc(length)), (await stat(file)).size);
}

function statesMoreThanItHas(magic: string, statedSize: (head: Buffer) => number): Check {
  return async (read, size) => {
    const head = await read(0, 8);
    if (head.length < 8 || head.toString('latin1', 0, 4) !== magic) return false;
    return statedSize(head) < unknownSize && statedSize(head) > size + slackBytes;
  };
}

async function endsInsideAPage(read: Read, size: number) {
  const tail = await read(Math.max(0, size - maxOggPageBytes), maxOggPageBytes);
  return pageLength(tail.subarray(Math.max(0, tail.lastIndexOf('OggS\0')))) === undefined;
}

async function lacksWhatXingCounts(read: Read, size: number) {
  const start = id3Length(await read(0, 10));
  const frame = await read(start, 64);
  const at = Math.max(frame.indexOf('Xing'), frame.indexOf('Info'));
  const countsFramesAndBytes = at > 0 && at + 16 <= frame.length && (frame.readUInt32BE(at + 4) & 3) === 3;
  // Only a clear shortfall counts here; a smaller one is judged by how long the file plays.
  return countsFramesAndBytes && (size - start + slackBytes) / frame.readUInt32BE(at + 12) < 0.9;
}
