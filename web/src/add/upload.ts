import { sha256 } from '@noble/hashes/sha2.js';
import { bytesToHex } from '@noble/hashes/utils.js';
import { type Answer, call } from '../api/client.ts';
import { sleep } from '../sleep.ts';

type Part = Answer<'POST /api/uploads'>['files'][number]['parts'][number];

const tries = 4;
/** The browser's own hash is much faster, but takes a file only whole, and only over HTTPS. */
const maxWholeBytes = 200e6;

export async function contentOf(file: File) {
  if (crypto.subtle && file.size <= maxWholeBytes) {
    return {
      size: file.size,
      sha256: bytesToHex(new Uint8Array(await crypto.subtle.digest('SHA-256', await file.arrayBuffer()))),
    };
  }
  const hash = sha256.create();
  for (let offset = 0; offset < file.size; offset += 2e6)
    hash.update(new Uint8Array(await file.slice(offset, offset + 2e6).arrayBuffer()));
  return { size: file.size, sha256: bytesToHex(hash.digest()) };
}

export async function sendParts(file: File, parts: Part[], onSent: (bytes: number) => void = () => {}) {
  for (const { url, offset, size } of parts) {
    for (let attempt = 1; ; attempt++) {
      const response = await fetch(url, { method: 'PUT', body: file.slice(offset, offset + size) }).catch(
        () => undefined,
      );
      if (response?.ok) break;
      if (attempt === tries)
        throw new Error(response ? `The upload was answered with ${response.status}.` : 'The connection was lost.');
      await sleep(250 * 4 ** attempt);
    }
    onSent(size);
  }
}

/** Returns what the API knows the file by. */
export async function upload(file: File) {
  const content = await contentOf(file);
  await sendParts(file, (await call('POST /api/uploads', { body: { files: [content] } })).files[0]?.parts ?? []);
  return content;
}

/** A small file as the API takes it: its bytes, since only the server can tell their encoding. */
export async function base64Of(file: File): Promise<string> {
  if (file.size > 1.8e6) throw new Error(`${file.name} is larger than 1.8 MB.`);
  return btoa(Array.from(new Uint8Array(await file.arrayBuffer()), (byte) => String.fromCharCode(byte)).join(''));
}
