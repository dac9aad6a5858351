import { createHmac, createSecretKey, hash, type KeyObject } from 'node:crypto';
import type { Checksum, SourceData } from '@smithy/types';

const keys = new WeakMap<object, KeyObject>();

/** The signer passes the same bytes all day, and Node takes longer to accept bytes as a key than to sign with one. */
function keyFor(secret: Exclude<SourceData, string>) {
  const key = keys.get(secret) ?? createSecretKey(bytesOf(secret));
  keys.set(secret, key);
  return key;
}

function bytesOf(data: SourceData): Uint8Array {
  if (typeof data === 'string') return Buffer.from(data);
  return ArrayBuffer.isView(data)
    ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
    : new Uint8Array(data);
}

let last: { secret: string; data: Buffer; digest: Buffer } | undefined;

/** At each call the signer signs its key's id with its secret, only to find the day's key in its cache. */
function signWithText(secret: string, data: Uint8Array) {
  if (last?.secret !== secret || !last.data.equals(data)) {
    last = { secret, data: Buffer.from(data), digest: createHmac('sha256', secret).update(data).digest() };
  }
  return last.digest;
}

/** SHA-256 for the SDK's signer, as an HMAC where it gives a secret. It gives its data in one piece, which needs no stream. */
export class SigningHash implements Checksum {
  readonly #secret;
  #pieces: Uint8Array[] = [];

  constructor(secret?: SourceData) {
    this.#secret = secret;
  }

  update(data: SourceData) {
    this.#pieces.push(bytesOf(data));
  }

  async digest() {
    const [first, second] = this.#pieces;
    const data = first && !second ? first : Buffer.concat(this.#pieces);
    const secret = this.#secret;
    if (!secret) return hash('sha256', data, 'buffer');
    if (typeof secret === 'string') return signWithText(secret, data);
    return createHmac('sha256', keyFor(secret)).update(data).digest();
  }

  reset() {
    this.#pieces = [];
  }
}
