// One run: users work while faults strike, all comes to rest, and the promises are checked before and after a repair.

import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasEnded } from '../../events/job.ts';
import { openJobs } from '../../shared/jobs/store.ts';
import { openQueue } from '../../shared/queues.ts';
import { day } from '../../shared/time.ts';
import { cliIn } from '../support/cli.ts';
import { allRows } from '../support/household.ts';
import { startSite } from '../support/site.ts';
import { startStack } from '../support/stack.ts';
import { until } from '../support/until.ts';
import { chanceOf } from './chance.ts';
import { isAimedAt, planFaults, sweepOrder } from './plan.ts';
import { checkPromises } from './promises.ts';
import { openWorkload, taskSetting } from './workload.ts';

const poisons = [null, 'text', { v: 99 }, { v: 1, ownerId: 'a'.repeat(32), id: 'b'.repeat(32) }];
const hands = 4;
/** On a busy machine more would pile up, and their polling would starve the jobs that they wait for. */
const maxUnderWay = 12;

/** The seed fixes the faults, their aims and the users' acts. How those interleave is the machine's doing. */
export async function runWithFaults({ seed, jobs: wantedJobs, faults: wantedFaults, sweeps, disk, onStrike, onEnd }) {
  const site = await startSite();
  const environment = { TAPELOFT_ALLOW_HOSTS: site.host, TAPELOFT_ANALYSIS: 'off', ...taskSetting };
  const quotas = { TAPELOFT_QUOTA_RUNNING_JOBS: '3' };
  const NODE_OPTIONS = `--import "${join(import.meta.dirname, 'saboteur.ts')}"`;
  const stack = await startStack({ ...environment, ...quotas, NODE_OPTIONS }, { isTraced: false });
  const over = new AbortController();
  const table = stack.table();
  const stores = {
    jobs: openJobs(table, 30 * day),
    jobQueue: openQueue(stack.sqs(), 'http://localhost/000000000000/jobs'),
    s3: stack.s3(),
  };

  const plan = planFaults(chanceOf(`${seed} faults`), wantedFaults, { canFillDisk: Boolean(disk) });
  const [placed, strikes, endings] = [new Set(), new Map(), new Map()];
  const [orders, steps] = [[...plan], new Set()];
  let [readTo, restarts, isWorking] = [0, 0, false];

  function strike(order, step) {
    placed.delete(order);
    strikes.set(order.id, { ...order, step });
    onStrike?.(order.fault, step);
  }

  function readNews() {
    const end = stack.log.lastIndexOf('\n');
    for (const [, text] of stack.log.slice(readTo, end).matchAll(/^Saboteur: (.*)$/gm)) {
      const { order, step, seen, ended, sequence } = JSON.parse(text);
      if (ended) endings.set(ended, new Set(endings.get(ended)).add(sequence));
      else if (seen) steps.add(seen);
      else
        strike(
          orders.find(({ id }) => id === order),
          step,
        );
    }
    readTo = end;
  }

  /** A server forgets its orders when it dies, so each is placed with every server until it has struck. */
  async function place(order) {
    const server = stack.process;
    if (order.fault === 'fill the disk') await disk.fill();
    else if (order.fault === 'send a poison message')
      await stack.sendMessage('jobs', poisons[order.skip % poisons.length]);
    if (!order.aim) return strike(order, 'from outside');
    const struck = [...strikes.values()].filter(({ fault }) => fault === order.fault).map(({ step }) => step);
    await fetch(`${stack.url}/_faults`, { method: 'POST', body: JSON.stringify({ ...order, struck }) });
    order.server = server;
  }

  /** The tick, every two seconds. Waits of minutes, for a back-off, a slot, a task or a lost record, are cut short. */
  async function hurry() {
    for await (const due of table.due('jobs', Date.now() + day)) {
      const job = due.dueAt > Date.now() + 20_000 ? await stores.jobs.change(due, cutShort) : due;
      if (job && job.dueAt <= Date.now()) await stores.jobQueue.send(job);
    }
  }
  const cutShort = (job, now) => (!hasEnded(job) && job.updatedAt < now - 10_000 ? { ...job, dueAt: now } : undefined);

  const keepSweeping = () => {
    if ([...placed].some(({ isSweep }) => isSweep)) return;
    orders.push(sweepOrder(orders.length));
    placed.add(orders.at(-1));
  };

  /** Plays the operator's service manager too, which starts a server that has died. */
  async function supervise() {
    for (let beat = 0; !over.signal.aborted; beat++, await sleep(250)) {
      if ((stack.process.exitCode ?? stack.process.signalCode) !== null) {
        await stack.start().then(
          () => restarts++,
          () => {},
        );
      }
      readNews();
      for (const order of placed) if (order.server !== stack.process) await place(order).catch(() => {});
      if (sweeps && isWorking && beat % 16 === 0) keepSweeping();
      if (beat % 8 === 0) await hurry().catch(() => {});
    }
  }
  const supervising = supervise();

  const isAtRest = async () =>
    (await allRows(stack)).every(
      ({ work, dueAt, status }) =>
        !work ||
        (status !== 'running' && !(dueAt < Date.now() + 60_000)) ||
        (work.kind === 'catalog' && status === 'queued'),
    );
  async function rest() {
    const isStill = async () => (await isAtRest()) && (await sleep(1500, true)) && isAtRest();
    await until(() => isStill().catch(() => false), { timeout: 300_000, pause: 1000 });
    readNews();
  }

  try {
    const chance = chanceOf(`${seed} acts`);
    const { told, newUser, acts } = openWorkload({ stack, site, chance, stores });
    const users = [await newUser(), await newUser()];
    const unplaced = [...plan];
    const [underWay, errors] = [new Set(), []];
    // A hand moves on from a job that waits for a lease to run out.
    async function work() {
      while (told.jobs.size < wantedJobs || plan.some(({ id }) => !strikes.has(id))) {
        if (told.jobs.size > 2 * wantedJobs + 100)
          throw new Error(`Never struck: ${JSON.stringify([...placed], ['fault', 'aim'])}`);
        while (unplaced.length > plan.length * (1 - told.jobs.size / wantedJobs) && unplaced.length > 0)
          placed.add(unplaced.shift());
        const act = chance
          .pick(Object.values(acts))(chance.pick(users))
          .catch((error) => errors.push(error.message))
          .finally(() => underWay.delete(act));
        underWay.add(act);
        await Promise.race([act, sleep(8000)]);
        while (underWay.size >= maxUnderWay) await Promise.race(underWay);
      }
    }
    isWorking = true;
    await Promise.all(Array.from({ length: hands }, work));
    isWorking = false;
    await Promise.all(underWay);

    await rest();
    const before = await checkPromises(stack, told, endings);
    before.broken.push(...errors);
    const { json } = cliIn({ TAPELOFT_URL: stack.url, TAPELOFT_TOKEN: stack.admin.token });
    const repair = await json('doctor', '--repair', '--grace-hours', '0');
    await rest();
    const after = await checkPromises(stack, told, endings);
    return { strikes: [...strikes.values()], steps: [...steps].filter(isAimedAt), restarts, before, repair, after };
  } finally {
    over.abort();
    await supervising;
    await stack.stop();
    site.close();
    onEnd?.(stack.log);
  }
}
