import type { IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Failure } from '../jobs/failure.ts';
import type { Guard } from './guard.ts';
import { type Answer, get, type Outgoing } from './request.ts';
import { failureForStatus } from './status.ts';

/** Breaks in a row that bring no new byte, after which the source is taken to have no more. */
const maxFruitlessResumes = 3;

export interface DownloadOptions extends Outgoing {
  log?: (line: string) => void;
}

/** Starts a download that goes on from where it was after a broken connection. */
export async function download(guard: Guard, url: URL, given: DownloadOptions) {
  // A range counts the bytes as they are sent, so they must come as they are stored.
  const options = { ...given, headers: { ...given.headers, 'accept-encoding': 'identity' } };
  const first = accept(await get(guard, url, options));
  const size = totalSize(first.response);
  const version = versionOf(first.response);

  async function resume(position: number) {
    const headers = { ...options.headers, range: `bytes=${position}-`, ...(version && { 'if-range': version }) };
    const answer = await get(guard, url, { ...options, headers });
    if (answer.status === 416) throw cutShort(position, size);
    const { response } = accept(answer);
    const hasChanged = (versionOf(response) ?? version) !== version || (totalSize(response) ?? size) !== size;
    if (hasChanged || startOf(response) > position) {
      throw new Failure('unreachable', 'The file changed while it was being fetched.', 'retry');
    }
    return response;
  }

  async function* chunks(): AsyncGenerator<Buffer> {
    let position = 0;
    let fruitless = 0;
    for (let response = first.response; ; response = await resume(position)) {
      const before = position;
      // A server that ignores Range starts over, so what we already have is skipped.
      let offset = startOf(response);
      for await (const chunk of untilBreak(response)) {
        const fresh = chunk.subarray(position - offset);
        offset += chunk.length;
        position += fresh.length;
        if (fresh.length > 0) yield fresh;
      }
      options.signal.throwIfAborted();
      if (size === undefined ? response.complete : position >= size) return;
      fruitless = position > before ? 0 : fruitless + 1;
      if (fruitless === maxFruitlessResumes) throw cutShort(position, size);
      options.log?.(`The connection broke after ${position} bytes; resuming`);
      await sleep(250 * 2 ** fruitless, undefined, { signal: options.signal });
    }
  }

  return { url: first.url, headers: first.response.headers, size, chunks: chunks() };
}

function accept(answer: Answer): Answer {
  if (answer.status === 200 || answer.status === 206) return answer;
  answer.response.destroy();
  throw failureForStatus(answer.status, answer.url.host, answer.response.headers['retry-after']);
}

async function* untilBreak(response: IncomingMessage): AsyncGenerator<Buffer> {
  try {
    yield* response;
  } catch {
    // The caller sees the break in the bytes that are missing.
  }
}

const cutShort = (position: number, size: number | undefined) =>
  new Failure(
    'corrupt',
    `The file is cut short: the server stops at byte ${position}${size ? ` of ${size}` : ''} every time. ` +
      'Retry later, or find another copy.',
  );

const startOf = ({ headers }: IncomingMessage) =>
  Number(/^bytes (\d+)-/.exec(headers['content-range'] ?? '')?.[1] ?? 0);

function totalSize({ headers, statusCode }: IncomingMessage): number | undefined {
  const size = statusCode === 206 ? /\/(\d+)$/.exec(headers['content-range'] ?? '')?.[1] : headers['content-length'];
  return size === undefined ? undefined : Number(size);
}

/** `If-Range` takes a strong ETag or a date. */
const versionOf = ({ headers }: IncomingMessage) =>
  headers.etag && !headers.etag.startsWith('W/') ? headers.etag : headers['last-modified'];
