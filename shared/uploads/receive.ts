// Brings an uploaded recording to the worker. An ordinary track stays in memory, since reading its headers from a file
// takes dozens of small reads. Any other goes to the disk, where ffprobe can see it.
import { createWriteStream } from 'node:fs';
import { rm } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { newId } from '../ids.ts';
import type { Attempt } from '../jobs/attempt.ts';
import type { Workplace } from '../jobs/workplace.ts';
import { extensionOf } from '../library/paths.ts';
import type { Bucket, ObjectTarget } from '../storage/bucket.ts';
import { uploadFile } from '../storage/growing-upload.ts';
import { type Examined, examine, examineBytes } from './examine.ts';
import type { UploadedFile } from './manifest.ts';
import { readUpload, readWholeUpload } from './parts.ts';

/** What one PUT stores, for which it would be read into memory anyway. */
const maxHeldBytes = 8 << 20;

export interface Received extends Examined {
  /** It heeds no cancel. */
  store(target: ObjectTarget): Promise<unknown>;
}

/** The recording can be stored for as long as `use` runs. */
export async function receive<Result>(
  bucket: Bucket,
  { attempt: { job, signal, log }, workplace }: { attempt: Attempt; workplace: Workplace },
  file: UploadedFile,
  use: (received: Received) => Promise<Result>,
): Promise<Result> {
  const owner = { id: job.ownerId };
  const scratch = workplace.pathOf(`${newId()}.${extensionOf(file.path).replace(/\W/g, '').slice(0, 8)}`);
  // So little is read without the signal. A cancelled import does not wait for it, and stores nothing after it.
  const bytes = file.size <= maxHeldBytes ? await readWholeUpload(bucket, owner, file) : undefined;
  signal.throwIfAborted();
  const ordinary = bytes && (await examineBytes(bytes, scratch));
  if (ordinary) return use({ ...ordinary, store: (target) => bucket.put(target, bytes) });

  try {
    await pipeline(bytes ? [bytes] : readUpload(bucket, owner, file, signal), createWriteStream(scratch));
    const examined = await examine(scratch, signal, log);
    const { signal: never } = new AbortController();
    return await use({ ...examined, store: (target) => uploadFile(bucket, target, scratch, never) });
  } finally {
    await rm(scratch, { force: true });
  }
}
