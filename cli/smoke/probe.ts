// Plain requests, for checks that look at what a client of ours would hide: statuses, headers and redirects.
import { messageOf } from '../output.ts';

const patience = 40_000;

export async function probe(url: string, init: RequestInit = {}) {
  try {
    const response = await fetch(url, { redirect: 'manual', signal: AbortSignal.timeout(patience), ...init });
    return { status: response.status, headers: response.headers, bytes: Buffer.from(await response.arrayBuffer()) };
  } catch (error) {
    throw new Error(
      `${new URL(url).host} gave no answer (${messageOf(error instanceof Error ? (error.cause ?? error) : error)}).`,
    );
  }
}

export function expectThat(what: string, found: unknown, ...wanted: unknown[]) {
  if (!wanted.includes(found)) throw new Error(`${what} is ${found ?? 'missing'}, not ${wanted.join(' or ')}.`);
}

/** Where a route sends a signed-in caller. */
export async function linkFrom(url: string, token: string | undefined): Promise<string> {
  const { status, headers } = await probe(url, { headers: { authorization: `Bearer ${token}` } });
  expectThat(`The status of ${new URL(url).pathname}`, status, 302);
  return new URL(headers.get('location') ?? '', url).href;
}
