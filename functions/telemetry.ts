import { Metrics, MetricUnit } from '@aws-lambda-powertools/metrics';
import { isQuiet, type Job } from '../shared/jobs/job.ts';
import type { JobTelemetry } from '../shared/jobs/telemetry.ts';
import { logger, logUnder } from './logger.ts';

/** A metric is paid for in each hour in which it is written, so there are few, and worker and task share them. */
const metrics = new Metrics({ serviceName: 'jobs' });
const metricOf: Partial<Record<Job['status'], string>> = {
  completed: 'JobsCompleted',
  partial: 'JobsFailed',
  failed: 'JobsFailed',
  queued: 'JobsDelayed',
};

const factsOf = ({ id, work, attempt, worker }: Job) => ({ jobId: id, kind: work.kind, attempt, worker });

export const jobTelemetry: JobTelemetry = {
  began(job) {
    logUnder(job.correlationId ?? job.id);
    logger.info('An attempt began', factsOf(job));
  },

  concluded(job) {
    logger.info('An attempt ended', { ...factsOf(job), status: job.status, reason: job.reason });
    const metric = !isQuiet(job) && metricOf[job.status];
    if (metric) metrics.addMetric(metric, MetricUnit.Count, 1).publishStoredMetrics();
  },

  broke: (job, error) => logger.error('A job failed unexpectedly', { error, ...factsOf(job) }),
};
