import type { Problem } from '../../events/job.ts';

/** Something that breaks a promise of docs/guarantees.md. Two looks at the same one give the same path and message. */
export interface Flaw extends Problem {
  /** Absent where only a person can help. */
  mend?(): Promise<unknown>;
}

/** What a part that died has left behind. */
export const leftOver = (path: string, message: string, mend: Flaw['mend']): Flaw => ({
  path,
  reason: 'interrupted',
  message,
  mend,
});
