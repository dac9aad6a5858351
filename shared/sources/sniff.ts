export const sniffBytes = 512;

const mediaExtension = /\.(aac|aiff?|ape|avi|flac|m4[abv]|mk[av]|mov|mp[234]|og[agv]|opus|wav|webm|wm[av]|wv)$/i;

export const hasMediaExtension = (name: string) => mediaExtension.test(name);

/** Pages, feeds and manifests are text. Every media container has control bytes within its first few hundred. */
export const looksLikeText = (head: Uint8Array) =>
  head.length > 0 && !head.subarray(0, sniffBytes).some((byte) => byte < 9 || (byte > 13 && byte < 27));

/** Reads the first bytes of a stream, and returns them beside the whole stream. */
export async function peek(chunks: AsyncGenerator<Buffer>) {
  let head = Buffer.alloc(0);
  while (head.length < sniffBytes) {
    const { done, value } = await chunks.next();
    if (done) break;
    head = Buffer.concat([head, value]);
  }
  async function* whole() {
    yield head;
    yield* chunks;
  }
  return { head, chunks: whole() };
}
