// Each part of an upload is an object of its own. The worker has to read every byte anyway, to check it, so it
// does the joining, and neither we nor the client need keep an upload id or a list of ETags.
import { createHash } from 'node:crypto';
import type { Owner } from '../accounts/viewer.ts';
import { derivedId } from '../ids.ts';
import { Failure } from '../jobs/failure.ts';
import { type Bucket, isAbsent } from '../storage/bucket.ts';
import { shelves } from '../storage/layout.ts';
import type { Content } from './manifest.ts';

const minPartBytes = 16 << 20;
const maxParts = 20;

export function partsOf(owner: Owner, { sha256, size }: Content) {
  const partBytes = Math.max(minPartBytes, Math.ceil(size / maxParts));
  return Array.from({ length: Math.ceil(size / partBytes) }, (_, index) => ({
    objectKey: `${shelves.uploads}${derivedId(owner.id, sha256, size)}.${index}`,
    offset: index * partBytes,
    size: Math.min(partBytes, size - index * partBytes),
  }));
}

/** The bytes of an upload. It ends with a failure unless they are the ones that were announced. */
export async function* readUpload(
  bucket: Bucket,
  owner: Owner,
  content: Content,
  signal?: AbortSignal,
): AsyncGenerator<Buffer> {
  const hash = createHash('sha256');
  for (const { objectKey } of partsOf(owner, content)) {
    const part = await bucket.read(objectKey, signal).catch((error: unknown) => {
      throw isAbsent(error)
        ? new Failure('not_found', 'The file has not been uploaded, or not all of it. Upload it again.')
        : error;
    });
    for await (const chunk of part) {
      hash.update(chunk);
      yield chunk;
    }
  }
  if (hash.digest('hex') === content.sha256) return;
  await removeUpload(bucket, owner, content);
  throw new Failure('corrupt', 'What was uploaded does not have the announced SHA-256. Upload it again.');
}

export const readWholeUpload = async (...upload: Parameters<typeof readUpload>) =>
  Buffer.concat(await Array.fromAsync(readUpload(...upload)));

export async function removeUpload(bucket: Bucket, owner: Owner, content: Content) {
  await Promise.all(partsOf(owner, content).map(({ objectKey }) => bucket.remove(objectKey)));
}

export function removeUploads(bucket: Bucket, owner: Owner, contents: Content[]) {
  const keys = contents.flatMap((content) => partsOf(owner, content).map(({ objectKey }) => objectKey));
  return bucket.removeAll([...new Set(keys)]);
}
