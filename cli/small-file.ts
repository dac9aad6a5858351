import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { messageOf } from './output.ts';

/** In base64 this is what a request holds. */
const maxBytes = 1_800_000;

/** A file as the API takes it: its bytes in base64, so that the server can tell its encoding. */
export async function smallFile(path: string): Promise<string> {
  const bytes = await buffer(createReadStream(path, { end: maxBytes })).catch((error: unknown) => {
    throw new Error(`${path} cannot be read (${messageOf(error).replace(/^\w+: |,.*/g, '')}).`);
  });
  if (bytes.length > maxBytes) throw new Error(`${path} is over ${maxBytes / 1e6} MB, which is the limit.`);
  return bytes.toString('base64');
}
