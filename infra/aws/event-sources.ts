// What feeds the functions: queues, the table's stream, and the clock.
import { Duration, type Stack } from 'aws-cdk-lib';
import type { Table } from 'aws-cdk-lib/aws-dynamodb';
import { Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { FilterCriteria, FilterRule, type Function as LambdaFunction, StartingPosition } from 'aws-cdk-lib/aws-lambda';
import { DynamoEventSource, SqsDlq, SqsEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
import { Schedule, ScheduleExpression } from 'aws-cdk-lib/aws-scheduler';
import { LambdaInvoke } from 'aws-cdk-lib/aws-scheduler-targets';
import type { Queue } from 'aws-cdk-lib/aws-sqs';
import { keysOf } from '../records.ts';
import * as topology from '../topology.ts';
import { accept } from './accept.ts';
import type { Alerts } from './alerts.ts';

type Functions = Record<topology.FunctionName, LambdaFunction>;

export function connectQueues(queues: Record<topology.QueueName, Queue>, functions: Functions) {
  for (const name of keysOf(topology.queues)) {
    const { consumer, batchSize, concurrency } = topology.queues[name];
    const options = { batchSize, maxConcurrency: concurrency, reportBatchItemFailures: true };
    functions[consumer].addEventSource(new SqsEventSource(queues[name], options));
  }
}

export function connectStream(stack: Stack, table: Table, functions: Functions, deadLetters: Queue, alerts: Alerts) {
  const { consumer, prefixes, batchSize, retries } = topology.table.stream;
  functions[consumer].addEventSource(
    new DynamoEventSource(table, {
      startingPosition: StartingPosition.TRIM_HORIZON,
      batchSize,
      retryAttempts: retries,
      bisectBatchOnError: true,
      reportBatchItemFailures: true,
      onFailure: new SqsDlq(deadLetters),
      filters: prefixes.map((prefix) =>
        FilterCriteria.filter({ dynamodb: { Keys: { pk: { S: FilterRule.beginsWith(prefix) } } } }),
      ),
    }),
  );
  alerts.watch(stack, 'StreamLagAlarm', {
    metric: functions[consumer].metric('IteratorAge', { statistic: 'Maximum' }),
    atLeast: Duration.minutes(5).toMilliseconds(),
    periods: 2,
    means: `The ${consumer} is behind the table.`,
    runbook: 'Stream lag',
  });
}

export function connectClock(stack: Stack, functions: Functions) {
  for (const { to, everyMinutes } of topology.schedules) {
    const role = new Role(stack, `${to}ScheduleRole`, { assumedBy: new ServicePrincipal('scheduler.amazonaws.com') });
    accept(role, 'IAM5', 'The wildcard stands for the versions of the one function that the schedule calls.');
    new Schedule(stack, `${to}Schedule`, {
      schedule: ScheduleExpression.rate(Duration.minutes(everyMinutes)),
      // The next one is a minute away, and does the same.
      target: new LambdaInvoke(functions[to], { role, retryAttempts: 0 }),
    });
  }
}
