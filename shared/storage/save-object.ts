import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { newId } from '../ids.ts';
import type { Workplace } from '../jobs/workplace.ts';
import type { Bucket } from './bucket.ts';
import type { StoredFile } from './links.ts';

/** What S3 is assumed to give at the least, to tell whether a function has time enough. */
export const bucketBytesPerSecond = 30e6;

/** Copies an object into the scratch folder, where tools can seek in it, and returns its path. */
export async function saveObject(
  bucket: Bucket,
  { objectKey, size }: StoredFile,
  workplace: Workplace,
  signal: AbortSignal,
) {
  workplace.ensureRoom({ bytes: 2 * size, seconds: size / bucketBytesPerSecond });
  const path = workplace.pathOf(newId());
  await pipeline(await bucket.read(objectKey, signal), createWriteStream(path), { signal });
  return path;
}
