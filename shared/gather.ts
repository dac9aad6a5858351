import { Failure } from './jobs/failure.ts';

/** Holds a stream in memory, up to a limit. `what` names it in the refusal. */
export async function gather(chunks: AsyncIterable<Uint8Array>, maxBytes: number, what: string): Promise<Buffer> {
  const held: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of chunks) {
    bytes += chunk.length;
    if (bytes > maxBytes) throw new Failure('too_large', `${what} is larger than ${maxBytes / 1e6} MB.`);
    held.push(chunk);
  }
  return Buffer.concat(held);
}
