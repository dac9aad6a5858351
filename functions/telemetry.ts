import { correlate } from '../shared/correlation.ts';
import type { JobTelemetry } from '../shared/jobs/telemetry.ts';
import { logger } from './lambda.ts';

export const jobTelemetry: JobTelemetry = {
  began: (job) => correlate(job.correlationId),
  concluded: ({ id, status, reason }) => logger.debug('An attempt ended', { jobId: id, status, reason }),
  broke: (job, error) => logger.error('A job failed unexpectedly', { error, jobId: job.id }),
};
