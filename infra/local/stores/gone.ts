import { codeOf } from '../../../shared/faults.ts';

/** A file that cannot be read must not pass for one that is absent: a repair would believe it. */
export function unlessGone(error: unknown): undefined {
  if (codeOf(error) !== 'ENOENT') throw error;
}
