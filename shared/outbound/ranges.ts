// Many sources limit each connection, so a large file is asked for in several ranges at once. They are handed on in
// order, which lets the encoders start on the first while the others are still under way.

import { pMapIterable } from 'p-map';
import { Failure } from '../jobs/failure.ts';

export const rangeBytes = 4 << 20;
const connections = 4;
/** Each range repeats the end of the one before. A host that makes a file anew for each request shows itself there. */
const repeatedBytes = 1024;
const chunkBytes = 1 << 18;

/** Fills `into` from `start` and returns it, or `undefined` where the source did not give just those bytes. */
export type ReadRange = (start: number, into: Buffer, signal: AbortSignal) => Promise<Buffer | undefined>;

interface Source {
  size: number;
  /** The first connection, which would give all of it. */
  whole: AsyncGenerator<Buffer>;
  read: ReadRange;
  restFrom(position: number): AsyncIterable<Buffer>;
}

export const isWorthRanges = (size: number | undefined): size is number => size !== undefined && size > 6 * rangeBytes;

export const fileChanged = () => new Failure('unreachable', 'The file changed while it was being fetched.', 'retry');

function* laterStarts(size: number) {
  for (let start = rangeBytes; start < size; start += rangeBytes) yield start;
}

const endOf = (before: Buffer, chunk: Buffer) =>
  Buffer.concat([before, chunk.subarray(-repeatedBytes)]).subarray(-repeatedBytes);

/** Whenever a range fails, it goes on with one connection: the first until a range has proved good, and then a new one. */
export async function* inRanges({ size, whole, read, restFrom }: Source, signal: AbortSignal): AsyncGenerator<Buffer> {
  const done = new AbortController();
  const untilDone = AbortSignal.any([signal, done.signal]);
  // A range waits too long for its turn to be freed cheaply. So its buffer is used again, and copies are handed on.
  const spare: Buffer[] = [];
  function readFrom(start: number) {
    const buffer = spare.pop() ?? Buffer.allocUnsafe(repeatedBytes + rangeBytes);
    const into = buffer.subarray(0, repeatedBytes + size - start);
    return read(start - repeatedBytes, into, untilDone).catch(() => undefined);
  }
  const ranges = pMapIterable(laterStarts(size), readFrom, { concurrency: connections })[Symbol.asyncIterator]();

  let position = 0;
  let next: Promise<IteratorResult<Buffer | undefined>> | undefined;
  let seen: Buffer = Buffer.alloc(0);
  try {
    for (let chunk = await whole.next(); !chunk.done; chunk = await whole.next()) {
      seen = endOf(seen, chunk.value.subarray(0, rangeBytes - position));
      position += chunk.value.length;
      yield chunk.value;
      // Only now: a reader that wants no more than the first bytes starts no other request.
      next ??= ranges.next();
      if (position >= rangeBytes) break;
    }

    for (const start of laterStarts(size)) {
      const range: Buffer | undefined = (await (next ?? ranges.next())).value;
      next = undefined;
      if (!range?.subarray(0, repeatedBytes).equals(seen)) {
        done.abort();
        if (start === rangeBytes) return yield* whole;
        if (range) throw fileChanged();
        return yield* orTryAgain(restFrom(position));
      }
      await whole.return(undefined);
      for (let at = repeatedBytes + position - start; at < range.length; at += chunkBytes)
        yield Buffer.from(range.subarray(at, at + chunkBytes));
      position = start - repeatedBytes + range.length;
      seen = endOf(seen, range);
      spare.push(range);
    }
  } finally {
    done.abort();
    await whole.return(undefined);
  }
}

/** A host may refuse us for having asked so often. The job's next attempt asks once. */
async function* orTryAgain(rest: AsyncIterable<Buffer>) {
  try {
    yield* rest;
  } catch (error) {
    throw error instanceof Failure && error.remedy === 'reject'
      ? new Failure(error.reason, error.message, 'retry')
      : error;
  }
}
