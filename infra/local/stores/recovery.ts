// LevelDB goes on after a write to its log has failed, as on a full disk. But the log is then out of step, and at the next
// start it drops what was written behind that place. So it is opened anew first, and given the journal again.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Store } from 'dynalite/db/index.js';
import { messageOf } from '../../../shared/faults.ts';
import { second } from '../../../shared/time.ts';

export function openRecovery({ db: level }: Store, replayJournal: () => Promise<void>) {
  // dynalite's own `close` is for ever.
  const close: () => Promise<void> = Object.getPrototypeOf(level).close.bind(level);
  let underWay: Promise<void> | undefined;

  async function reopen() {
    await close();
    await level.open();
    await replayJournal();
    return true;
  }

  async function recover(cause: unknown) {
    console.error(`The table cannot be written (${messageOf(cause)}). Nothing is lost: it goes on once there is room.`);
    while (!(await reopen().catch(() => false))) await sleep(second, undefined, { ref: false });
    underWay = undefined;
  }

  return {
    isUnderWay: () => underWay !== undefined,

    /** For a write that is in the journal, and so has to take effect, however long that takes. */
    async insistOn(apply: () => Promise<void>) {
      for (;;) {
        await underWay;
        try {
          return await apply();
        } catch (error) {
          underWay ??= recover(error);
        }
      }
    },
  };
}
