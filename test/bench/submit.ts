// How soon an idle system takes up a link.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { until } from '../support/until.ts';
import { median, spread, verdict } from './figures.ts';
import { options, withStack } from './harness.ts';

/** Long enough for whatever follows a job to have ended. */
const idleTime = 500;

function timeOfBeginning({ log }, { id }) {
  const lines = log.split('\n').slice(0, -1);
  const line = lines.find((line) => line.includes('An attempt began') && line.includes(id));
  return line && Date.parse(JSON.parse(line).timestamp);
}

/**
 * The row's own stamp is taken before the claim is written. So the clock stops at the time of the worker's log line, which it
 * writes once the table has answered that the claim holds.
 */
export async function measureSubmit() {
  const source = createServer();
  await once(source.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${source.address().port}`;
  const times = { claimed: [], fetching: [] };

  async function submitOne(stack, user, round) {
    await sleep(idleTime);
    const start = Date.now();
    const [job, [, response]] = await Promise.all([
      user.submit(`http://${host}/${round}.mp3`),
      once(source, 'request'),
    ]);
    times.fetching.push(Date.now() - start);
    const { status } = await user.job(job);
    if (status !== 'running') throw new Error(`The job is ${status}`);
    times.claimed.push((await until(() => timeOfBeginning(stack, job))) - start);
    response.writeHead(404).end();
    await user.ended(job);
  }

  async function measure(stack) {
    const user = await stack.newUser();
    for (let round = 0; round < options.rounds * 7; round++) await submitOne(stack, user, round);
  }
  await withStack(measure, { TAPELOFT_ALLOW_HOSTS: host, TAPELOFT_LOG_LEVEL: 'info' });
  source.close();
  const figures = `${spread(times.claimed, 0)} ms, and ${spread(times.fetching, 0)} ms until the source is asked`;
  verdict(`submit to running: ${figures}; target 50`, median(times.claimed) <= 50);
}
