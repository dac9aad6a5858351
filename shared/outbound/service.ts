// Short questions to other people's APIs.

import type { IncomingMessage } from 'node:http';
import type { z } from 'zod';
import { gather } from '../gather.ts';
import { Failure } from '../jobs/failure.ts';
import { minute } from '../time.ts';
import type { Guard } from './guard.ts';
import type { Outgoing } from './request.ts';
import { get, send, unreachable } from './request.ts';
import { failureForStatus } from './status.ts';

const maxAnswerBytes = 10e6;

export interface ShortQuestion extends Outgoing {
  post?: string;
  /** Statuses of failure whose body says more than they do. */
  alsoRead?: number[];
  /** The service says 403 where others say 429. */
  throttlesWith403?: boolean;
}

export const formHeaders = { 'content-type': 'application/x-www-form-urlencoded' };

/** ListenBrainz's word for `Retry-After`, which it sends with every answer. */
const resetOf = ({ statusCode, headers }: IncomingMessage) =>
  statusCode === 429 ? headers['x-ratelimit-reset-in']?.toString() : undefined;

export const isTooMany = (error: unknown) =>
  error instanceof Failure && error.reason === 'blocked' && error.remedy === 'retry';

/** A 429 that names no time is taken to mean a minute. */
export const restAskedBy = (failure: Failure) => failure.pause || (isTooMany(failure) ? minute : 0);

/** For a part that an answer can do without. Only a 429 is not passed over. */
export const ifPossible = <Part>(asking: Promise<Part>) =>
  asking.catch((error: unknown) => (isTooMany(error) ? Promise.reject(error) : undefined));

/** The body of a 2xx answer. Any other is a `Failure`, whose `pause` is what `Retry-After` asks for. */
export async function askForBytes(guard: Guard, url: URL, outgoing: ShortQuestion, maxBytes = maxAnswerBytes) {
  const response =
    outgoing.post === undefined ? (await get(guard, url, outgoing)).response : await send(guard, url, outgoing);
  const status = response.statusCode ?? 0;
  if ((status < 200 || status >= 300) && !outgoing.alsoRead?.includes(status)) {
    response.destroy();
    if (status === 403 && outgoing.throttlesWith403)
      throw new Failure('blocked', `${url.host} answered 403: too many requests. Waiting helps.`, 'retry');
    throw failureForStatus(status, url.host, response.headers['retry-after'] ?? resetOf(response));
  }
  return gather(response, maxBytes, `The answer of ${url.host}`).catch((error: unknown) => {
    throw outgoing.signal.aborted ? outgoing.signal.reason : unreachable(url, error);
  });
}

export async function askForJson<Answer>(guard: Guard, url: URL, schema: z.ZodType<Answer>, outgoing: ShortQuestion) {
  const bytes = await askForBytes(guard, url, {
    ...outgoing,
    headers: { accept: 'application/json', ...outgoing.headers },
  });
  try {
    return schema.parse(JSON.parse(new TextDecoder().decode(bytes)));
  } catch {
    throw new Failure('unreachable', `${url.host} gives an answer that cannot be read. Check the address.`, 'retry');
  }
}

/** A path below an address that may have a path of its own. Values that are left out are not sent. */
export function urlBelow(address: string, path: string, query: Record<string, string | number | undefined> = {}): URL {
  const url = new URL(address.replace(/\/*$/, '/') + path);
  for (const [name, value] of Object.entries(query)) if (value !== undefined) url.searchParams.set(name, String(value));
  return url;
}
