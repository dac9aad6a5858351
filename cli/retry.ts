import { setTimeout as sleep } from 'node:timers/promises';

const tries = 4;

/** For a transfer, which a moment without network should not end. */
export async function withRetries<Result>(
  work: () => Promise<Result>,
  mayPass: (error: unknown) => boolean = () => true,
) {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      if (attempt === tries || !mayPass(error)) throw error;
      await sleep(250 * 4 ** attempt);
    }
  }
}
