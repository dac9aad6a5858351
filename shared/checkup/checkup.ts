// A checkup holds the whole installation against what is promised of it, and mends what a part that died has left.

import { json } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import type { Audit } from '../accounts/audit.ts';
import type { Users } from '../accounts/users.ts';
import { type Actor, requireAdmin } from '../accounts/viewer.ts';
import { newId } from '../ids.ts';
import { Failure } from '../jobs/failure.ts';
import type { Runner } from '../jobs/runner.ts';
import { type SubmitDeps, submit } from '../jobs/submit.ts';
import { type Bucket, isAbsent } from '../storage/bucket.ts';
import { shelves } from '../storage/layout.ts';
import { count } from '../text.ts';
import { hour, second } from '../time.ts';
import { type ExamineDeps, examine, listKept } from './examine.ts';
import type { Flaw } from './flaw.ts';

const Roster = z.array(z.object({ id: z.string(), username: z.string() }));

/** Longer than a change of several writes takes, with the stream's answer to it. */
const settleTime = 5 * second;
const maxProblems = 100;
/** At the least, over both looks. */
const perSecond = { objects: 500, accounts: 2 };

export async function requestCheckup(
  deps: SubmitDeps & { users: Users; audit: Audit; bucket: Bucket },
  admin: Actor,
  { repair, graceHours }: { repair: boolean; graceHours: number },
) {
  requireAdmin(admin);
  // Before the users are listed, so that no object of a user who comes later can count as an orphan.
  const orphanedBefore = Date.now() - graceHours * hour;
  // A worker may read no account, and 10,000 of them do not fit into a job's row.
  const roster = { objectKey: `${shelves.uploads}${newId()}.json`, mimeType: 'application/json' };
  const accounts = JSON.stringify(Roster.parse(await deps.users.all()));
  await deps.bucket.put(roster, Buffer.from(accounts), AbortSignal.timeout(20 * second));
  if (repair) await deps.audit.record(admin, 'installation.repaired');
  const work = { kind: 'checkup', rosterKey: roster.objectKey, repair, orphanedBefore } as const;
  return submit(deps, admin, { work, title: repair ? 'Check and repair the installation' : 'Check the installation' });
}

export const runCheckup: Runner<ExamineDeps, 'checkup'> = async (deps, work, attempt, workplace) => {
  const { signal } = attempt;
  const accounts = await readRoster(deps.bucket, work.rosterKey, signal);
  async function look() {
    const listed = await listKept(deps.bucket);
    workplace.ensureRoom({ seconds: listed.size / perSecond.objects + accounts.length / perSecond.accounts });
    return { objects: listed.size, flaws: await examine(deps, accounts, { ...work, listed }, signal) };
  }

  // A change that is under way looks like a flaw, so only what is still so a little later counts.
  const first = await look();
  const suspects = new Set(first.flaws.map(textOf));
  if (suspects.size > 0) await sleep(settleTime, undefined, { signal });
  const flaws = suspects.size > 0 ? (await look()).flaws.filter((flaw) => suspects.has(textOf(flaw))) : [];

  const mendable = new Set(work.repair ? flaws.filter(({ mend }) => mend) : []);
  for (const flaw of mendable) {
    signal.throwIfAborted();
    await flaw.mend?.();
    attempt.log(`Mended ${textOf(flaw)}`);
  }
  const left = flaws.filter((flaw) => !mendable.has(flaw));
  const problems = left.slice(0, maxProblems).map(({ path, reason, message }) => ({ path, reason, message }));
  const checked = `Checked ${count(accounts.length, 'user')} and ${count(first.objects, 'object')}`;
  const message = `${checked}: ${count(flaws.length, 'flaw')}${work.repair ? `, ${mendable.size} mended` : ''}.`;
  return { is: 'done', result: { message, problems } };
};

const textOf = ({ path, message }: Flaw) => `${path}: ${message}`;

async function readRoster(bucket: Bucket, key: string, signal: AbortSignal) {
  const stream = await bucket.read(key, signal).catch((error: unknown) => {
    throw isAbsent(error) ? new Failure('not_found', 'This checkup is too old to run again. Start another.') : error;
  });
  return Roster.parse(await json(stream));
}
