import { open, stat } from 'node:fs/promises';
import { readAt } from '../storage/local-file.ts';

const guid = (hex: string) => Buffer.from(hex, 'hex');
const asfHeader = guid('3026b2758e66cf11a6d900aa0062ce6c');
const asfData = guid('3626b2758e66cf11a6d900aa0062ce6c');
const asfPadding = guid('74d40618dfca0945a4ba9aabcb96aae8');

/**
 * Some taggers shrink the header of a WMA file and leave its old end lying before the audio, where ffmpeg
 * loses its way. This declares those bytes padding. Returns whether there was anything to mend.
 */
export async function mendAsfHeader(path: string): Promise<boolean> {
  const head = await readAt(path, 0, Buffer.alloc(Math.min((await stat(path)).size, 4 << 20)));
  if (head.length < 30 || !head.subarray(0, 16).equals(asfHeader)) return false;
  const headerEnd = Number(head.readBigUInt64LE(16));
  const dataStart = head.indexOf(asfData, headerEnd);
  const objectCount = head.readUInt32LE(24);
  if (dataStart < headerEnd + 24 || objectCount === 0xff_ff_ff_ff) return false;

  head.writeBigUInt64LE(BigInt(dataStart), 16);
  head.writeUInt32LE(objectCount + 1, 24);
  asfPadding.copy(head, headerEnd);
  head.writeBigUInt64LE(BigInt(dataStart - headerEnd), headerEnd + 16);
  await using file = await open(path, 'r+');
  await file.write(head, 0, dataStart, 0);
  return true;
}
