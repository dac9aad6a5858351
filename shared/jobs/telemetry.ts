import type { Job } from './job.ts';

/** What a runtime is told of attempts, for its logs and metrics. */
export interface JobTelemetry {
  began(job: Job): void;
  /** With the job as the attempt has left it. */
  concluded(job: Job): void;
  /** For an error that is our own fault. */
  broke(job: Job, error: unknown): void;
}
