import { Duration } from 'aws-cdk-lib';
import { TreatMissingData } from 'aws-cdk-lib/aws-cloudwatch';
import { Queue, QueueEncryption } from 'aws-cdk-lib/aws-sqs';
import { Construct } from 'constructs';
import { type QueueSpec, visibilitySeconds } from '../topology.ts';
import { accept } from './accept.ts';

const secured = { enforceSSL: true, encryption: QueueEncryption.SQS_MANAGED };

/** Where messages end that could not be handled, with the alarm that says so. */
export class DeadLetters extends Construct {
  readonly queue: Queue;

  constructor(scope: Construct, id: string) {
    super(scope, id);
    this.queue = new Queue(this, 'Queue', { ...secured, retentionPeriod: Duration.days(14) });
    accept(this.queue, 'SQS3', 'This is a dead-letter queue.');
    this.queue.metricApproximateNumberOfMessagesVisible().createAlarm(this, 'Alarm', {
      alarmDescription: 'Messages could not be handled. See "Dead letters" in docs/aws.md.',
      threshold: 1,
      evaluationPeriods: 1,
      treatMissingData: TreatMissingData.NOT_BREACHING,
    });
  }
}

export class WorkQueue extends Construct {
  readonly queue: Queue;

  constructor(scope: Construct, id: string, spec: QueueSpec) {
    super(scope, id);
    this.queue = new Queue(this, 'Queue', {
      ...secured,
      visibilityTimeout: Duration.seconds(visibilitySeconds(spec)),
      deadLetterQueue: { queue: new DeadLetters(this, 'Dead').queue, maxReceiveCount: spec.maxReceives },
    });
  }
}
