import type { Bucket, ObjectTarget } from './bucket.ts';

/** S3 takes 10,000 parts; the margin is for a size that was guessed too low. */
const plannedParts = 9000;

/** Uploads a stream with two parts in memory: one filling while the other is sent. Returns its size. */
export async function uploadStream(
  bucket: Bucket,
  target: ObjectTarget,
  { chunks, roughSize, signal }: { chunks: AsyncIterable<Buffer>; roughSize: number; signal: AbortSignal },
): Promise<number> {
  const parts = await bucket.startParts(target, signal);
  let sending = Promise.resolve();
  let partCount = 0;
  let size = 0;
  try {
    for await (const part of regroup(chunks, Math.max(8 << 20, roughSize / plannedParts))) {
      await sending;
      sending = parts.put(++partCount, part);
      sending.catch(() => {});
      size += part.length;
    }
    await sending;
    await parts.complete(partCount);
    return size;
  } catch (error) {
    await sending.catch(() => {});
    await parts.abort();
    throw error;
  }
}

async function* regroup(chunks: AsyncIterable<Buffer>, minBytes: number) {
  const held: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of chunks) {
    held.push(chunk);
    bytes += chunk.length;
    if (bytes < minBytes) continue;
    yield Buffer.concat(held.splice(0));
    bytes = 0;
  }
  if (bytes > 0) yield Buffer.concat(held);
}
