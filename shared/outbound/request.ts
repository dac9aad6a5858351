import { request as http, type IncomingMessage } from 'node:http';
import { request as https } from 'node:https';
import { messageOf } from '../faults.ts';
import { Failure } from '../jobs/failure.ts';
import { second } from '../time.ts';
import type { Guard } from './guard.ts';

const maxRedirects = 10;
export const maxSilence = 30 * second;

export interface Outgoing {
  headers?: Record<string, string>;
  signal: AbortSignal;
}

/** One request to one host. Redirects are the caller's business. */
export async function send(guard: Guard, url: URL, outgoing: Outgoing & { post?: string }): Promise<IncomingMessage> {
  if (!/^https?:$/.test(url.protocol)) {
    throw new Failure('unsupported', `The link leads to ${url.protocol} but only http and https can be fetched.`);
  }
  const options = {
    ...(await guard.route(url)),
    method: outgoing.post === undefined ? 'GET' : 'POST',
    headers: { 'user-agent': 'Tapeloft', accept: '*/*', ...outgoing.headers, 'accept-encoding': 'identity' },
    signal: outgoing.signal,
    timeout: maxSilence,
    agent: false,
  };
  return new Promise((resolve, reject) => {
    const request = (url.protocol === 'https:' ? https : http)(url, options, resolve);
    request.on('timeout', () => request.destroy(new Error(`silent for ${maxSilence / second} seconds`)));
    request.on('error', (error) => reject(outgoing.signal.aborted ? outgoing.signal.reason : unreachable(url, error)));
    request.end(outgoing.post);
  });
}

/** A GET that follows redirects, each through the guard. */
export async function get(guard: Guard, start: URL, { headers = {}, signal }: Outgoing) {
  const { authorization: _authorization, cookie: _cookie, ...withoutSecrets } = headers;
  let url = start;
  for (let hop = 0; hop <= maxRedirects; hop++) {
    const response = await send(guard, url, {
      headers: url.origin === start.origin ? headers : withoutSecrets,
      signal,
    });
    const status = response.statusCode ?? 0;
    const next = [301, 302, 303, 307, 308].includes(status) && redirectTarget(response, url);
    if (!next) return { response, status, url };
    response.destroy();
    url = next;
  }
  throw new Failure('unsupported', `The link redirects more than ${maxRedirects} times, so it probably loops.`);
}

export type Answer = Awaited<ReturnType<typeof get>>;

/** Node reads headers as Latin-1, while servers write a non-ASCII target as UTF-8. */
const redirectTarget = ({ headers }: IncomingMessage, base: URL) =>
  headers.location && URL.parse(Buffer.from(headers.location, 'latin1').toString(), base.href);

export function unreachable(url: URL, error: unknown) {
  const cause = messageOf(error instanceof AggregateError ? error.errors[0] : error);
  return new Failure('unreachable', `Could not reach ${url.host}: ${cause}. It may be down for now.`, 'retry');
}
