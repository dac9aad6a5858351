import { spawnSync } from 'node:child_process';
import { appendFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** Makes a folder a small disk of its own, and returns `undefined` where that is not allowed, as for all but root. */
export function mountSmallDisk(folder, size) {
  if (spawnSync('mount', ['-t', 'tmpfs', '-o', `size=${size}`, 'tapeloft-faults', folder]).status !== 0)
    return undefined;
  const ballast = join(folder, 'ballast');
  const block = Buffer.alloc(1 << 20);
  return {
    /** Takes every free byte for three seconds, also those that are freed meanwhile. */
    async fill() {
      for (let round = 0; round < 30; round++) {
        try {
          for (;;) appendFileSync(ballast, block);
        } catch (error) {
          if (error.code !== 'ENOSPC') throw error;
        }
        await sleep(100);
      }
      rmSync(ballast);
    },
    unmount: () => spawnSync('umount', ['--lazy', folder]),
  };
}
