import { setTimeout as sleep } from 'node:timers/promises';

/** Waits for `read` to give something truthy, and returns that. It asks ever less often, to leave the cores to the work. */
export async function until(read, { timeout = 60_000, pause } = {}) {
  for (const start = Date.now(); ; await sleep(pause ?? Math.min(40 + (Date.now() - start) / 4, 700))) {
    const value = await read();
    if (value) return value;
    if (Date.now() - start > timeout) throw new Error(`Still waiting after ${timeout} ms for ${read}`);
  }
}
