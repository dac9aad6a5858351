// Takes one errand from its claim to its answer, under its lease.

import { readFile, writeFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Progress } from '../../events/job.ts';
import { decodeText } from '../../shared/decode-text.ts';
import { Errand } from '../../shared/home/errand.ts';
import { runErrand } from '../../shared/home/run-errand.ts';
import { leaseTime } from '../../shared/jobs/transitions.ts';
import { openWorkplace } from '../../shared/jobs/workplace.ts';
import { openGuard } from '../../shared/outbound/guard.ts';
import { readSettings } from '../../shared/settings.ts';
import { readCookieFile, writeCookieFile } from '../../shared/source-accounts/cookie-file.ts';
import { cookieFile } from '../../shared/sources/yt-dlp/run.ts';
import { type Answer, ApiError, type Client } from '../client.ts';
import { withRetries } from '../retry.ts';
import { contentOf, uploadParts } from '../upload.ts';

type Claimed = NonNullable<Answer<'POST /api/errands'>['errand']>;

const beatTime = 2000;
const mayPass = (error: unknown) => !(error instanceof ApiError) || error.status === 0 || error.status >= 500;

/** The guard is this machine's own, so that the server cannot send the worker into the network at home. */
export async function openHome(cookiePath?: string) {
  const { allowedHosts, poTokenUrl } = readSettings(process.env);
  return {
    allowedHosts,
    poTokenUrl,
    cookies: cookiePath ? readCookieFile(decodeText(await readFile(cookiePath))) : [],
  };
}

/** Returns the failure that it has passed on, if any. It throws where the job is no longer its own, or `stopped` ends it. */
export async function doErrand(
  client: Client,
  home: Awaited<ReturnType<typeof openHome>>,
  claimed: Claimed,
  stopped: AbortSignal,
) {
  const { lease, maxBytes } = claimed;
  const params = { id: claimed.id };
  await using beat = keepLease(client, claimed);
  const signal = AbortSignal.any([stopped, beat.lost]);
  await using workplace = await openWorkplace({
    kind: 'task',
    name: 'home',
    budgetSeconds: Infinity,
    deadline: Infinity,
  });
  const { pathOf } = workplace;

  async function upload(path: string) {
    const content = await contentOf(path);
    const { parts } = await withRetries(
      () => client.call('POST /api/errands/{id}/uploads', { params, body: { lease, ...content } }),
      mayPass,
    );
    await uploadParts(path, parts, () => signal.throwIfAborted());
    return content;
  }

  try {
    const errand = Errand.safeParse(claimed.errand).data;
    if (!errand) throw new Error('The server asks for something that this version does not know. Update it.');
    await writeFile(pathOf(cookieFile), writeCookieFile(home.cookies));
    const visit = {
      guard: openGuard(home.allowedHosts, home),
      poTokenUrl: home.poTokenUrl,
      signal,
      pathOf,
      log: beat.log,
    };
    const answer = await runErrand(errand, visit, { workplace, maxBytes, upload, report: beat.report });
    // A site may have renewed them.
    home.cookies = readCookieFile(await readFile(pathOf(cookieFile), 'utf8'));

    await writeFile(
      pathOf('answer'),
      JSON.stringify(answer, (_name, value) => (Number.isNaN(value) ? undefined : value)),
    );
    const body = { lease, answer: await upload(pathOf('answer')) };
    await beat.send();
    await withRetries(() => client.call('POST /api/errands/{id}/answer', { params, body }), mayPass);
    return answer.failure;
  } catch (error) {
    if (stopped.aborted)
      await client.call('POST /api/errands/{id}/answer', { params, body: { lease } }).catch(() => {});
    throw signal.aborted ? signal.reason : error;
  }
}

function keepLease(client: Client, { id, lease }: Claimed) {
  const [lost, ended] = [new AbortController(), new AbortController()];
  const lines: string[] = [];
  let progress: Progress | undefined;
  let keptAt = Date.now();

  async function send() {
    try {
      await client.call('PATCH /api/errands/{id}', {
        params: { id },
        body: { lease, progress, lines: lines.splice(0).slice(-500) },
      });
      keptAt = Date.now();
    } catch (error) {
      // A server that does not answer is no reason to stop, until the lease has run out over it.
      if (!mayPass(error) || Date.now() - keptAt > leaseTime) lost.abort(error);
    }
  }

  async function beat() {
    while (await sleep(beatTime, true, { signal: ended.signal }).catch(() => false)) await send();
  }
  const beating = beat();

  return {
    lost: lost.signal,
    send,
    log: (line: string) => void lines.push(line.slice(0, 1000)),
    report(latest: Progress) {
      progress = latest;
    },
    async [Symbol.asyncDispose]() {
      ended.abort();
      await beating;
      // Whatever is still downloading has no further use.
      lost.abort();
    },
  };
}
