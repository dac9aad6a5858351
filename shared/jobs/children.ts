import pMap from 'p-map';
import { hasEnded } from '../../events/job.ts';
import { newId } from '../ids.ts';
import type { Queue, Ref } from '../queues.ts';
import * as rules from './family.ts';
import { type Family, type Job, newJob, type Work } from './job.ts';
import type { Jobs } from './store.ts';
import { cancel, release } from './transitions.ts';

type Deps = { jobs: Jobs; jobQueue: Queue };

const inParallel = { concurrency: 16 };
const childRef = (parent: Ref, family: Family, index: number) => ({
  ownerId: parent.ownerId,
  id: rules.childId(family, index),
});

type Child = { work: Work; title?: string };

function newChild(parent: Job, family: Family, child: Child, index: number) {
  const lineage = { id: parent.id, familyId: family.id, depth: (parent.parent?.depth ?? 0) + 1, round: 0, index };
  return newJob({ ...child, ...childRef(parent, family, index), parent: lineage, dueAt: undefined }, Date.now());
}

/** Writes the children of a job that is about to become their parent. None runs until it is released. */
export async function createChildren(jobs: Jobs, parent: Job, children: Child[]) {
  const family = rules.newFamily(newId(), children.length);
  await pMap(children, (child, index) => jobs.create(newChild(parent, family, child, index)), inParallel);
  return family;
}

/** Gives a parent more children. The caller is one that has not ended yet, so the parent cannot have either. */
export async function adoptChildren(jobs: Jobs, ref: Ref, children: Child[]) {
  const parent = await jobs.find(ref);
  if (!parent?.family) return;
  let size = parent.family.states.length;
  for (const child of children) {
    // A sibling that adopts at the same moment may take a place first.
    for (let isPlaced = false; !isPlaced; size++) {
      const wished = newChild(parent, parent.family, child, size);
      isPlaced = (await jobs.create(wished)) === wished;
    }
  }
  await jobs.change(ref, (job) => job.family && { ...job, family: rules.grownTo(job.family, size) });
}

/**
 * Brings a parent in line with its children and lets the next ones run. It reads them afresh rather than
 * trust what prompted it, so it may be called twice, late or out of order.
 */
export async function followChildren(deps: Deps, ref: Ref, changed: number[] = []) {
  const parent = await deps.jobs.change(ref, async (parent, now) => {
    const { family: known } = parent;
    if (!known || parent.status === 'cancelled') return undefined;
    const isDue = parent.dueAt !== undefined && parent.dueAt <= now;
    const indexes = new Set([
      ...rules.releasedChildren(known),
      ...(isDue ? rules.parkedChildren(known) : []),
      ...changed,
    ]);
    const read = async (index: number) => [index, await deps.jobs.find(childRef(parent, known, index))] as const;
    const family = rules.observe(known, new Map(await pMap(indexes, read, inParallel)));

    // A child that was retried and has ended again changes the parent's summary, though not its letter.
    const mayDiffer = hasEnded(parent) && changed.length > 0;
    if (rules.isOver(family) && (family.states !== known.states || !hasEnded(parent) || mayDiffer)) {
      const closed = rules.closeFamily(parent, family, await summaryOf(deps.jobs, parent));
      return closed.message === parent.message && closed.status === parent.status ? parent : closed;
    }
    if (rules.isOver(family) || (family.states === known.states && !isDue)) return parent;
    return rules.openFamily(parent, family, now);
  });
  if (parent) await releaseChildren(deps, parent);
}

/** Starts the children that the parent has made room for. */
export async function releaseChildren(deps: Deps, parent: Job) {
  const { family } = parent;
  if (!family || parent.status !== 'running') return;
  const found = await pMap(rules.releasedChildren(family), async (index) => {
    let exists = false;
    const child = await deps.jobs.change(childRef(parent, family, index), (child, now) => {
      exists = true;
      return release(child, family.round, now);
    });
    if (child && !hasEnded(child)) await deps.jobQueue.send(child);
    return exists;
  });
  // A child that was deleted before its turn will never report its end.
  if (found.includes(false)) await followChildren(deps, parent);
}

/** Cancels the released children of a cancelled parent, at every depth, or `all` that have not ended. */
export async function cancelChildren(jobs: Jobs, parent: Job, which: 'released' | 'all') {
  const { family } = parent;
  if (!family || parent.status !== 'cancelled') return;
  const indexes = which === 'all' ? rules.unfinishedChildren(family) : rules.releasedChildren(family);
  const cancelChild = async (index: number) => {
    // A child in a later round belongs to a retry that has overtaken this cancel.
    const child = await jobs.change(childRef(parent, family, index), (child) =>
      (child.parent?.round ?? 0) > family.round ? undefined : cancel(child),
    );
    if (child) await cancelChildren(jobs, child, 'released');
  };
  await pMap(indexes, cancelChild, inParallel);
}

export async function removeChildren(jobs: Jobs, parent: Job) {
  await pMap(jobs.children(parent), (child) => jobs.removeChild(child), inParallel);
}

async function summaryOf(jobs: Jobs, parent: Job) {
  const summary: rules.Summary = { itemIds: [] };
  for await (const child of jobs.children(parent)) rules.summarise(summary, child);
  return summary;
}
