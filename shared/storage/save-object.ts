import { newId } from '../ids.ts';
import type { Workplace } from '../jobs/workplace.ts';
import type { Bucket } from './bucket.ts';
import { GrowingFile } from './growing-file.ts';
import type { StoredFile } from './links.ts';

/** What S3 is assumed to give at the least, to tell whether a function has time enough. */
export const bucketBytesPerSecond = 30e6;

type Saving = [bucket: Bucket, object: StoredFile, workplace: Workplace, signal: AbortSignal];

/** Starts to copy an object into the scratch folder, where tools can seek in it. */
export async function startSaving(...[bucket, { objectKey, size }, workplace, signal]: Saving) {
  workplace.ensureRoom({ bytes: 2 * size, seconds: size / bucketBytesPerSecond });
  return GrowingFile.from(await bucket.read(objectKey, signal), workplace.pathOf(newId()), signal);
}

/** Returns the path of the whole copy. */
export async function saveObject(...saving: Saving) {
  const file = await startSaving(...saving);
  await file.finished;
  return file.path;
}
