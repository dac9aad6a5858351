// ffmpeg takes the length of these containers from the file's size, so it does not notice that one is cut short.
import { stat } from 'node:fs/promises';
import { readAt } from '../storage/growing-file.ts';
import { maxPageBytes, pageLength } from './ogg.ts';

/** Writers are often off by a header or a pad byte. */
const slackBytes = 1024;
/** A WAV that was written to a pipe states a size at least this large, or none. */
const unknownSize = 0x7f_00_00_00;

type Check = (path: string, size: number) => Promise<boolean>;

const checks = new Map<string, Check>([
  ['wav', statesMoreThanItHas('RIFF', (head) => head.readUInt32LE(4))],
  ['aiff', statesMoreThanItHas('FORM', (head) => head.readUInt32BE(4))],
  ['ogg', endsInsideAPage],
  ['mp3', lacksWhatXingCounts],
]);

export async function isCutShort(path: string, container: string): Promise<boolean> {
  return (await checks.get(container)?.(path, (await stat(path)).size)) ?? false;
}

function statesMoreThanItHas(magic: string, statedSize: (head: Buffer) => number): Check {
  return async (path, size) => {
    const head = await readAt(path, 0, Buffer.alloc(8));
    return (
      head.toString('latin1', 0, 4) === magic && statedSize(head) < unknownSize && statedSize(head) > size + slackBytes
    );
  };
}

async function endsInsideAPage(path: string, size: number) {
  const tail = await readAt(path, Math.max(0, size - maxPageBytes), Buffer.alloc(maxPageBytes));
  return pageLength(tail.subarray(Math.max(0, tail.lastIndexOf('OggS\0')))) === undefined;
}

async function lacksWhatXingCounts(path: string, size: number) {
  const start = id3Length(await readAt(path, 0, Buffer.alloc(10)));
  const frame = await readAt(path, start, Buffer.alloc(64));
  const at = Math.max(frame.indexOf('Xing'), frame.indexOf('Info'));
  const countsFramesAndBytes = at > 0 && at + 16 <= frame.length && (frame.readUInt32BE(at + 4) & 3) === 3;
  // Only a clear shortfall counts here; a smaller one is judged by how long the file plays.
  return countsFramesAndBytes && (size - start + slackBytes) / frame.readUInt32BE(at + 12) < 0.9;
}

/** The length of the ID3v2 tag that a file starts with, or 0. */
export function id3Length(head: Buffer): number {
  if (head.toString('latin1', 0, 3) !== 'ID3') return 0;
  return 10 + head.subarray(6, 10).reduce((length, sevenBits) => length * 128 + (sevenBits & 127), 0);
}
