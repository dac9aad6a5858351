// A file as zstd frames that need nothing of each other. Each is unpacked in one pass, with no window to slide, and
// several at once while the next are still arriving.

import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { constants, zstdCompress, zstdDecompress } from 'node:zlib';
import pMap from 'p-map';

const frameBytes = 2 << 20;
/** One of Node's four threads stays free for the rest of the process. */
const framesAtOnce = 3;

/** Each frame's length stands before it in what zstd calls a skippable frame, so `zstd -d` still reads the whole. */
const headStart = Buffer.from('502a4d1804000000', 'hex');
const headBytes = headStart.length + 4;

/** Higher levels save 3% of the bytes, and take longer to unpack. */
const compress = (piece: Buffer) =>
  promisify(zstdCompress)(piece, { chunkSize: frameBytes, params: { [constants.ZSTD_c_compressionLevel]: 1 } });

/** With a byte to spare, Node sees the end without making a second buffer. */
const decompress = (frame: Buffer) =>
  promisify(zstdDecompress)(frame, { chunkSize: frameBytes + 1, maxOutputLength: frameBytes });

export async function* packFile(path: string): AsyncGenerator<Buffer> {
  for await (const piece of createReadStream(path, { highWaterMark: frameBytes })) {
    const frame = await compress(piece);
    const head = Buffer.concat([headStart], headBytes);
    head.writeUInt32LE(frame.length, headStart.length);
    yield Buffer.concat([head, frame]);
    release(piece);
    release(frame);
  }
}

/** Uses up the stream's chunks: nobody else may hold them. */
export async function unpackFile(packed: Readable, path: string) {
  try {
    await using file = await open(path, 'w');
    async function unpackFrame(frame: Buffer, index: number) {
      const piece = await decompress(frame);
      const { bytesWritten } = await file.write(piece, 0, piece.length, index * frameBytes);
      if (bytesWritten < piece.length) throw new Error('The disk is full');
      release(frame);
      release(piece);
    }
    await pMap(framesIn(packed), unpackFrame, { concurrency: framesAtOnce });
  } finally {
    packed.destroy();
  }
}

/** Left to the collector, every few dozen MB of these cost a marking of the whole heap, which takes longer than zstd. */
function release({ buffer, length }: Buffer) {
  const mayBePooled = length <= Buffer.poolSize / 2;
  if (!mayBePooled && buffer instanceof ArrayBuffer) buffer.transfer(0);
}

/** Each has memory of its own, so it can be released. */
async function* framesIn(chunks: AsyncIterable<Buffer>) {
  const head = Buffer.alloc(headBytes);
  let [part, filled] = [head, 0];
  for await (const chunk of chunks) {
    for (let taken = 0; taken < chunk.length; ) {
      const copied = chunk.copy(part, filled, taken);
      taken += copied;
      filled += copied;
      if (filled < part.length) break;
      if (part !== head) yield part;
      [part, filled] = [part === head ? Buffer.allocUnsafeSlow(lengthIn(head)) : head, 0];
    }
    const sharesMemory = chunk.length < chunk.buffer.byteLength;
    if (!sharesMemory) release(chunk);
  }
  if (part !== head || filled > 0) throw new Error('The packed file ends inside a frame');
}

function lengthIn(head: Buffer): number {
  const length = head.readUInt32LE(headStart.length);
  if (!head.subarray(0, headStart.length).equals(headStart) || length > 2 * frameBytes)
    throw new Error('This is no packed file');
  return length;
}
