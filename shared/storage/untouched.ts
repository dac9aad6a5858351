// A download that is stored as it came need not be read again to be hashed, or to be compared with what was uploaded.

import { createHash } from 'node:crypto';
import type { GrowingFile } from './growing-file.ts';
import { stateOf } from './local-file.ts';

/** Follows a file that is only appended to. The function that it returns gives its SHA-256, unless it has changed since. */
export function hashWhileGrowing(file: GrowingFile): () => Promise<string | undefined> {
  async function follow() {
    const hash = createHash('sha256');
    for await (const chunk of file.follow()) hash.update(chunk);
    return hash.digest('hex');
  }
  // A download that fails is reported by whoever waits for it.
  const arrived = Promise.all([follow(), file.finished.then(() => stateOf(file.path))]).catch(() => []);

  return async () => {
    const [sha256, state] = await arrived;
    return state === (await stateOf(file.path)) ? sha256 : undefined;
  };
}
