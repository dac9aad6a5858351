import { Duration } from 'aws-cdk-lib';
import { Queue, QueueEncryption } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { type QueueSpec, visibilitySeconds } from '../topology.ts';
import { accept } from './accept.ts';
import type { Alerts } from './alerts.ts';

const secured = { enforceSSL: true, encryption: QueueEncryption.SQS_MANAGED };
const patience = Duration.minutes(30);

/** Where messages end that could not be handled, with the alarm that says so. All sources share one: alarms cost. */
export class DeadLetters extends Construct {
  readonly queue: Queue;

  constructor(scope: Construct, alerts: Alerts) {
    super(scope, 'Dead');
    this.queue = new Queue(this, 'Queue', { ...secured, retentionPeriod: Duration.days(14) });
    accept(this.queue, 'SQS3', 'This is a dead-letter queue.');
    alerts.watch(this, 'Alarm', {
      metric: this.queue.metricApproximateNumberOfMessagesVisible(),
      atLeast: 1,
      means: 'Messages could not be handled.',
      runbook: 'Dead letters',
    });
  }
}

export class WorkQueue extends Construct {
  readonly queue: Queue;

  constructor(scope: Construct, id: string, spec: QueueSpec, deadLetters: Queue, alerts: Alerts) {
    super(scope, id);
    this.queue = new Queue(this, 'Queue', {
      ...secured,
      visibilityTimeout: Duration.seconds(visibilitySeconds(spec)),
      deadLetterQueue: { queue: deadLetters, maxReceiveCount: spec.maxReceives },
    });
    alerts.watch(this, 'AgeAlarm', {
      metric: this.queue.metricApproximateAgeOfOldestMessage(),
      // The message of a consumer that has crashed ages out of sight, which by itself is no cause for alarm.
      atLeast: visibilitySeconds(spec) + patience.toSeconds(),
      means: `The ${spec.consumer} is not keeping up.`,
      runbook: 'Queue age',
    });
  }
}
