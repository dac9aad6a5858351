// s3rver goes to the thread pool a dozen times for each request, which for a small object is most of the cost. It also
// lists the whole folder after each delete. These calls are answered here, from and into s3rver's own files.

import { hash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, statSync, unlinkSync, writeFileSync } from 'node:fs';
import { unlink } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { join } from 'node:path';
import type S3rver from '@20minutes/s3rver';
import { z } from 'zod';
import { type Answer, readBody, xmlError } from '../http.ts';
import { badDigest, hasOtherDigest } from './checked-uploads.ts';
import { unlessGone } from './gone.ts';
import { type InTurn, incoming } from './whole-objects.ts';

/** Nothing else is served while this much is read or written. */
const maxBytes = 1 << 20;
/** Directly on a shelf, so that no folder has to be made or removed. */
const plainKey = /^\w+\/\w[\w.-]*$/;
/** Each asks for more than the bytes and their type. */
const specialHeader =
  /^(range|if-|expires|cache-control|content-(disposition|encoding|language)|x-amz-(meta|copy|storage|website|decoded))/;

const Metadata = z.record(z.string(), z.string());

export function openSmallObjects(store: S3rver['store'], place: { directory: string; bucket: string }, inTurn: InTurn) {
  const { directory, bucket } = place;
  mkdirSync(join(directory, incoming), { recursive: true });
  const pathOf = (key: string, file: 'object' | 'object.md5' | 'metadata.json') =>
    store.getResourcePath(bucket, key, file);

  function get(key: string): Answer | undefined {
    const [found, checksum] = [pathOf(key, 'object'), pathOf(key, 'object.md5')].map((path) =>
      statSync(path, { throwIfNoEntry: false }),
    );
    if (!found || !checksum || found.size > maxBytes) return undefined;
    const headers = {
      ...Metadata.parse(JSON.parse(readFileSync(pathOf(key, 'metadata.json'), 'utf8'))),
      etag: `"${readFileSync(pathOf(key, 'object.md5'), 'utf8')}"`,
      'last-modified': found.mtime.toUTCString(),
      'accept-ranges': 'bytes',
    };
    return { status: 200, headers, body: readFileSync(pathOf(key, 'object')) };
  }

  function put(key: string, body: Buffer, request: IncomingMessage): Answer {
    const md5 = hash('md5', body);
    if (hasOtherDigest(request, md5)) return { ...xmlError(...badDigest), status: 400 };
    const { 'content-type': type = 'binary/octet-stream' } = request.headers;
    const files = [
      ['metadata.json', JSON.stringify({ 'content-type': type })],
      ['object.md5', md5],
      ['object', body],
    ] as const;
    const aside = join(directory, incoming, randomUUID());
    // Until an object's own file is there, nothing reads the two that describe it.
    const isNew = !existsSync(pathOf(key, 'object'));
    for (const [file, content] of files) {
      const isInPlace = isNew && file !== 'object';
      writeFileSync(isInPlace ? pathOf(key, file) : aside, content);
      if (!isInPlace) renameSync(aside, pathOf(key, file));
    }
    return { status: 200, headers: { etag: `"${md5}"` } };
  }

  async function remove(key: string): Promise<Answer> {
    // The object may be of any size.
    await unlink(pathOf(key, 'object')).catch(unlessGone);
    for (const file of ['object.md5', 'metadata.json'] as const) {
      if (existsSync(pathOf(key, file))) unlinkSync(pathOf(key, file));
    }
    return { status: 204 };
  }

  /** Returns the keys that it has left, which are s3rver's. */
  async function removeAll(keys: string[]): Promise<string[]> {
    await Promise.all(keys.filter((key) => plainKey.test(key)).map((key) => inTurn(key, () => remove(key))));
    return keys.filter((key) => !plainKey.test(key));
  }

  /** Gives `undefined` for a request that is s3rver's, and has not touched its body. */
  async function serve(request: IncomingMessage, url: URL): Promise<Answer | undefined> {
    const { method, headers } = request;
    const key = url.pathname.startsWith(`/${bucket}/`) ? url.pathname.slice(bucket.length + 2) : '';
    const isPlain =
      [...url.searchParams.keys()].every((name) => /^(x-amz-|x-id$|response-)/i.test(name)) &&
      !Object.keys(headers).some((name) => specialHeader.test(name));
    if (!plainKey.test(key) || !isPlain) return undefined;

    if (method === 'GET') return inTurn(key, async () => get(key));
    if (method === 'DELETE') return inTurn(key, () => remove(key));
    const isSmall = Number(headers['content-length']) <= maxBytes;
    const body = method === 'PUT' && isSmall && (await readBody(request, maxBytes));
    return body ? inTurn(key, async () => put(key, body, request)) : undefined;
  }

  return { serve, removeAll };
}
