import { readFile, stat } from 'node:fs/promises';
import { type Bucket, checksumOf, type ObjectTarget, type Parts } from './bucket.ts';
import { GrowingFile } from './growing-file.ts';
import { readAt } from './local-file.ts';

const partBytes = 8 << 20;
/** S3's minimum for every part but the last. */
const minPartBytes = 5 << 20;
const anchorBytes = 4096;

/**
 * Uploads a file while it is being written, although its start will still change: an encoder fills in its
 * header last, and tags are put in front. So part 1 waits until the end, and takes up whatever the start has
 * grown by. Each early part is then compared with the final file, and sent again only if it differs.
 */
export function uploadWhileGrowing(bucket: Bucket, target: ObjectTarget, file: GrowingFile, signal: AbortSignal) {
  const checksums = new Map<number, string>();
  let parts: Parts | undefined;
  /** The first bytes of part 2, by which to find it again. */
  let anchor: Buffer | undefined;
  let buffer: Buffer | undefined;

  async function send(partNumber: number, position: number, length: number) {
    if (!buffer || buffer.length < length) buffer = Buffer.allocUnsafe(length);
    const bytes = await readAt(file.path, position, buffer.subarray(0, length));
    if (partNumber === 2) anchor = Buffer.from(bytes.subarray(0, anchorBytes));
    const checksum = checksumOf(bytes);
    if (checksums.get(partNumber) === checksum) return;
    parts ??= await bucket.startParts(target, signal);
    await parts.put(partNumber, bytes, checksum);
    checksums.set(partNumber, checksum);
  }

  async function sendEarlyParts() {
    for (let partNumber = 2; ; partNumber++) {
      await file.grownTo(partNumber * partBytes);
      if (file.isFinished) return;
      await send(partNumber, (partNumber - 1) * partBytes, partBytes);
    }
  }

  async function findSecondPart(): Promise<number> {
    if (!anchor) return partBytes;
    const window = await readAt(file.path, minPartBytes, Buffer.allocUnsafe(2 * partBytes));
    const later = window.indexOf(anchor, partBytes - minPartBytes);
    const found = later >= 0 ? later : window.lastIndexOf(anchor);
    return found >= 0 ? minPartBytes + found : partBytes;
  }

  const early = sendEarlyParts();
  const earlyEnded = early.catch(() => {});

  return {
    /** Call once the file has its final bytes. It `isUntouched` if it has only grown. Returns the size of the object. */
    async finish({ isUntouched = false } = {}): Promise<number> {
      await early;
      const { size } = await stat(file.path);
      if (!parts && size <= partBytes) {
        await bucket.put(target, await readFile(file.path), signal);
        return size;
      }
      const headBytes = isUntouched ? partBytes : await findSecondPart();
      await send(1, 0, headBytes);
      let partCount = 1;
      for (let position = headBytes; position < size; position += partBytes) {
        partCount++;
        if (!isUntouched || !checksums.has(partCount)) await send(partCount, position, partBytes);
      }
      await parts?.complete(partCount);
      parts = undefined;
      return size;
    },

    /** Drops the parts of an upload that was not finished. The file's writer must have been stopped. */
    async abandon() {
      await earlyEnded;
      await parts?.abort();
    },
  };
}

/** Uploads a file that is already whole. Returns its size. */
export async function uploadFile(
  bucket: Bucket,
  target: ObjectTarget,
  path: string,
  signal: AbortSignal,
): Promise<number> {
  const upload = uploadWhileGrowing(bucket, target, await GrowingFile.whole(path), signal);
  try {
    return await upload.finish();
  } finally {
    await upload.abandon();
  }
}
