import { randomBytes } from 'node:crypto';
import { attempt } from '../checks.ts';
import { messageOf } from '../output.ts';

/** One run of the smoke test: the name of all that it makes, and how to take that away again. */
export function startTrial() {
  const name = `Tapeloft doctor ${randomBytes(4).toString('hex')}`;
  const made: { what: string; remove(): Promise<unknown> }[] = [];
  return {
    name,
    undo: (what: string, remove: () => Promise<unknown>) => void made.unshift({ what, remove }),

    cleanUp: () =>
      attempt('clean-up', 'problem', async () => {
        const left: string[] = [];
        for (const { what, remove } of made.splice(0)) {
          await remove().catch((error: unknown) => left.push(`${what} (${messageOf(error)})`));
        }
        if (left.length > 0) throw new Error(`Left under the name "${name}": ${left.join(', ')}`);
        return 'all that was made is deleted';
      }),
  };
}

export type Trial = ReturnType<typeof startTrial>;
