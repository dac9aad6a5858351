// CloudFront's signed URLs, with a canned policy. One serves HEAD, GET and ranges, and outlives its signer's credentials.
import { createPrivateKey, type KeyObject, sign } from 'node:crypto';
import { second } from '../time.ts';
import { shelves } from './layout.ts';

const unserved: string[] = [shelves.uploads, shelves.archives, shelves.catalogs];

/** The prefixes that CloudFront may read, and serves under the same paths: those of all that is played or shown. */
export const servedShelves: string[] = Object.values(shelves).filter((shelf) => !unserved.includes(shelf));

export const isServed = (objectKey: string) => servedShelves.some((shelf) => objectKey.startsWith(shelf));

export const cannedPolicy = (url: string, expires: number) =>
  Buffer.from(
    JSON.stringify({ Statement: [{ Resource: url, Condition: { DateLessThan: { 'AWS:EpochTime': expires } } }] }),
  );

/** About 2 MB. */
const maxRemembered = 4000;

export interface Signer {
  /** Where the shelves are served. */
  url: string;
  keyId: string;
  privateKey(): Promise<string>;
}

/**
 * Links that work for between half of `seconds` and all of them. Each ends on a fixed step, and RSA signs alike each
 * time, so every instance gives the same link for a while and a browser can keep what it has fetched.
 *
 * The SDK's signer is not used, since it parses the key anew for each link.
 */
export function openPlayback(signer: Signer, seconds: number) {
  const step = Math.ceil(seconds / 2);
  const remembered = new Map<string, string>();
  let key: KeyObject | undefined;

  async function signed(url: string, expires: number) {
    key ??= createPrivateKey(await signer.privateKey());
    const signature = sign('sha1', cannedPolicy(url, expires), key).toString('base64');
    const safe = signature.replaceAll('+', '-').replaceAll('=', '_').replaceAll('/', '~');
    return `${url}?Expires=${expires}&Key-Pair-Id=${signer.keyId}&Signature=${safe}`;
  }

  return async (objectKey: string, now = Date.now()): Promise<string> => {
    const expires = Math.floor((now / second + seconds) / step) * step;
    const name = `${expires} ${objectKey}`;
    const link = remembered.get(name) ?? (await signed(`${signer.url}/${encodeURI(objectKey)}`, expires));
    if (remembered.size >= maxRemembered) remembered.clear();
    remembered.set(name, link);
    return link;
  };
}

export type Playback = ReturnType<typeof openPlayback>;
