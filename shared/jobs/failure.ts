import type { Reason } from '../../events/job.ts';

/** `reject` ends the job. `retry` uses up an attempt. `wait` tries again without using one. */
export type Remedy = 'reject' | 'retry' | 'wait';

/** Why a job cannot go on, in words for its owner. Adapters classify; nothing above them reads error text. */
export class Failure extends Error {
  readonly reason: Reason;
  readonly remedy: Remedy;
  /** The least time to let pass before the next try. */
  readonly pause: number;

  constructor(reason: Reason, message: string, remedy: Remedy = 'reject', pause = 0) {
    super(message);
    this.reason = reason;
    this.remedy = remedy;
    this.pause = pause;
  }
}

/** The work does not fit the time or disk of a function, so it goes to a task. */
export class NeedsTask extends Error {}

/** The job was cancelled or deleted, or another worker has it. Nothing more may be written for it. */
export class LeaseLost extends Error {}
