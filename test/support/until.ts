import { setTimeout as sleep } from 'node:timers/promises';

/** Waits for `read` to give something truthy, and returns that. */
export async function until(read, { timeout = 60_000, pause = 40 } = {}) {
  const deadline = Date.now() + timeout;
  for (;;) {
    const value = await read();
    if (value) return value;
    if (Date.now() > deadline) throw new Error(`Still waiting after ${timeout} ms for ${read}`);
    await sleep(pause);
  }
}
