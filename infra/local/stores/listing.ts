// S3's ListObjectsV2. s3rver's own fails past one page: it makes its tokens with DES, which OpenSSL 3 no longer offers.

import { readdir, stat } from 'node:fs/promises';
import { join, relative } from 'node:path';
import type S3rver from '@20minutes/s3rver';
import { declaration, element, text } from '../../../shared/xml/write.ts';
import type { Answer } from '../http.ts';
import { unlessGone } from './gone.ts';

const maxKeys = 1000;
const suffix = '._S3rver_object';

export function serveListing(store: S3rver['store'], { directory, bucket }: { directory: string; bucket: string }) {
  const root = join(directory, bucket);
  /** What the last page has left, so that the next need not read every folder again. */
  let rest: { prefix: string; after: string; keys: string[] } | undefined;

  async function keysBehind(prefix: string, after: string) {
    if (rest?.prefix === prefix && rest.after === after) return rest.keys;
    const folder = join(root, /^\w+(?=\/)/.exec(prefix)?.[0] ?? '');
    const keys = await keysIn(folder);
    return keys.filter((key) => key.startsWith(prefix) && key > after).sort();
  }

  async function keysIn(folder: string): Promise<string[]> {
    const entries = (await readdir(folder, { withFileTypes: true }).catch(unlessGone)) ?? [];
    const inner = entries.filter((entry) => entry.isDirectory() && !entry.name.startsWith('._S3rver'));
    const objects = entries.filter(({ name }) => name.endsWith(suffix));
    const start = folder === root ? '' : `${relative(root, folder)}/`;
    const deeper = await Promise.all(inner.map(({ name }) => keysIn(join(folder, name))));
    return objects.map(({ name }) => start + name.slice(0, -suffix.length)).concat(...deeper);
  }

  async function entryOf(key: string) {
    const file = await stat(store.getResourcePath(bucket, key, 'object')).catch(unlessGone);
    const facts = file && [text('Key', key), text('Size', file.size), text('LastModified', file.mtime.toISOString())];
    return facts && element('Contents', {}, facts);
  }

  return async ({ searchParams: query }: URL): Promise<Answer> => {
    const prefix = query.get('prefix') ?? '';
    const keys = await keysBehind(prefix, Buffer.from(query.get('continuation-token') ?? '', 'base64url').toString());
    const page = keys.slice(0, maxKeys);
    const after = keys.length > maxKeys ? page.at(-1) : undefined;
    rest = after ? { prefix, after, keys: keys.slice(maxKeys) } : undefined;
    const result = element('ListBucketResult', {}, [
      text('IsTruncated', after !== undefined),
      text('NextContinuationToken', after && Buffer.from(after).toString('base64url')),
      ...(await Promise.all(page.map(entryOf))),
    ]);
    return { status: 200, headers: { 'content-type': 'application/xml' }, body: declaration + result };
  };
}
