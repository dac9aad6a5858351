import { setTimeout as sleep } from 'node:timers/promises';
import type { Attempt } from '../jobs/attempt.ts';
import { Failure } from '../jobs/failure.ts';
import type { GrowingFile } from '../storage/growing-file.ts';
import { minute, second } from '../time.ts';
import type { SpaceDeps, Wanted } from './space.ts';
import { holdSpace } from './space.ts';
import { termsOf } from './terms.ts';

/** A file of unknown size is given this much at a time, or a quarter more, to keep the writes few. */
const stepBytes = 8e6;

/** A job's way to reserve storage. It is given back when the job stops, however that comes about. */
export async function openSpace(deps: SpaceDeps, { job, signal }: Attempt) {
  const owner = { id: job.ownerId };
  const limit = (await termsOf(deps, owner)).quotas?.storageBytes;
  const hold = async (wanted: Wanted[]) =>
    limit === undefined ? undefined : holdSpace(deps, owner, limit, { wanted, jobId: job.id, signal });

  async function reserve(...wanted: Wanted[]) {
    const shortage = await hold(wanted);
    if (!shortage) return;
    if (!shortage.mayPass) throw new Failure('quota', shortage.message);
    const pause = Math.min(Math.max((Date.now() - job.createdAt) / 4, 2 * second), 5 * minute);
    throw new Failure(
      'quota',
      'Waiting to see how much room your other jobs leave.',
      'wait',
      pause * (0.5 + Math.random()),
    );
  }

  return {
    reserve,

    /** Keeps the reservation ahead of a file for as long as it is written, and throws once it has outgrown the quota. */
    async keepAheadOf(file: GrowingFile, { itemId, bytes: reserved }: Wanted) {
      while (limit !== undefined) {
        const bytes = await file.grownTo(reserved + 1);
        if (file.isFinished) return;
        reserved = bytes + Math.max(stepBytes, bytes / 4);
        if (!(await hold([{ itemId, bytes: reserved }]))) continue;
        // Near the end of the quota there is no room for a step, so it goes by what has been written.
        await reserve({ itemId, bytes });
        reserved = bytes;
        await Promise.race([sleep(250), file.finished]);
      }
    },
  };
}
