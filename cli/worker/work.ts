import { hash } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { checkYtDlp, pathWithTools } from '../../infra/local/tools.ts';
import manifest from '../../package.json' with { type: 'json' };
import { ApiError, type Client } from '../client.ts';
import { messageOf, printable } from '../output.ts';
import { doErrand, openHome } from './errand.ts';

export interface WorkerOptions {
  name: string;
  cookies?: string;
  pollSeconds: number;
}

/** One errand is often followed by more: a playlist by its entries. */
const [eagerTime, eagerPause] = [60_000, 1000];

const say = (line: string) => console.log(printable(`${new Date().toLocaleTimeString()} ${line}`));

/** Asks for errands and does them, one at a time, until it is stopped or its token no longer counts. */
export async function work(client: Client, { name, cookies, pollSeconds }: WorkerOptions) {
  // The same folder each time, so that a start clears what a kill has left.
  const folder = join(
    process.env.XDG_CACHE_HOME || join(homedir(), '.cache'),
    'tapeloft',
    `worker-${hash('sha256', `${client.token} ${name}`).slice(0, 8)}`,
  );
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  Object.assign(process.env, { TMPDIR: folder, PATH: pathWithTools() });
  const home = await openHome(cookies);
  void checkYtDlp().then(({ level, detail }) => level === 'ok' || console.error(`Note: ${detail}`));

  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => stop.abort(new Error('Handed back.')));

  let state = '';
  const tell = (now: string) => {
    if (now !== state) say(now);
    state = now;
  };
  async function claim() {
    try {
      const { errand } = await client.call('POST /api/errands', { body: { name, version: manifest.version } });
      tell(`"${name}" is working for ${client.url}. Stop it with Ctrl-C.`);
      return errand;
    } catch (error) {
      if (error instanceof ApiError && error.status === 401)
        throw new Error(
          'The server does not take this token. Make one under Settings, Worker at home, and put it into TAPELOFT_TOKEN.',
        );
      if (error instanceof ApiError && error.status >= 400 && error.status < 500) throw error;
      tell(`${client.url} does not answer. It is asked again and again.`);
      return undefined;
    }
  }

  for (let busyAt = Date.now(); !stop.signal.aborted; ) {
    const claimed = await claim();
    if (claimed) {
      const label = claimed.title ?? `Job ${claimed.id}`;
      await doErrand(client, home, claimed, stop.signal).then(
        (failure) => say(`${label}: ${failure?.message ?? 'done'}`),
        (error: unknown) => say(`${label}: ${messageOf(error)}`),
      );
      busyAt = Date.now();
    } else {
      await sleep(Date.now() - busyAt < eagerTime ? eagerPause : pollSeconds * 1000, undefined, {
        signal: stop.signal,
      }).catch(() => {});
    }
  }
}
