import { createHash } from 'node:crypto';
import { createWriteStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { freeingSpent } from '../spent-buffers.ts';

const pollMilliseconds = 50;

/**
 * A file that is read while it is still being written. The disk is the buffer between download, encoder and
 * upload: each runs at its own speed, and memory does not grow with the file.
 */
export class GrowingFile {
  readonly path: string;
  /** Settles when the writer is done, and rejects with the writer's error. */
  readonly finished: Promise<unknown>;
  #isFinished = false;
  #wake = new AbortController();

  constructor(path: string, finished: Promise<unknown>) {
    this.path = path;
    this.finished = finished;
    const settle = () => {
      this.#isFinished = true;
      this.#wake.abort();
    };
    finished.then(settle, settle);
  }

  static from(chunks: AsyncIterable<Uint8Array>, path: string, signal: AbortSignal) {
    const file = createWriteStream(path, { highWaterMark: 1 << 20 });
    return new GrowingFile(path, pipeline(freeingSpent(chunks), file, { signal }));
  }

  static async whole(path: string) {
    const file = new GrowingFile(path, Promise.resolve());
    await file.finished;
    return file;
  }

  get isFinished() {
    return this.#isFinished;
  }

  /** Waits until the file holds that many bytes or is finished, and returns its size. */
  async grownTo(bytes: number): Promise<number> {
    while (!this.#isFinished) {
      const size = (await stat(this.path).catch(() => undefined))?.size ?? 0;
      if (size >= bytes) return size;
      await sleep(pollMilliseconds, undefined, { signal: this.#wake.signal }).catch(() => {});
    }
    await this.finished;
    return (await stat(this.path)).size;
  }

  /** Every byte from there to the last, as it lands. A chunk is written over by the next, which spares the garbage collector. */
  async *follow(from = 0): AsyncGenerator<Buffer> {
    const buffer = Buffer.allocUnsafe(1 << 18);
    for (
      let position = from, size = await this.grownTo(from + 1);
      position < size;
      size = await this.grownTo(position + 1)
    ) {
      await using file = await open(this.path);
      while (position < size) {
        const { bytesRead } = await file.read(buffer, { position });
        // It has been cut shorter since.
        if (bytesRead === 0) return;
        position += bytesRead;
        yield buffer.subarray(0, bytesRead);
      }
    }
  }
}

export async function sha256Of(path: string): Promise<string> {
  const hash = createHash('sha256');
  for await (const chunk of (await GrowingFile.whole(path)).follow()) hash.update(chunk);
  return hash.digest('hex');
}
