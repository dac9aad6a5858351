// What feeds the functions: queues, the table's stream, the clock, and the deploy itself.
import { Duration, type Stack } from 'aws-cdk-lib';
import { Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { FilterCriteria, FilterRule, type Function as LambdaFunction, StartingPosition } from 'aws-cdk-lib/aws-lambda';
import { DynamoEventSource, SqsDlq, SqsEventSource } from 'aws-cdk-lib/aws-lambda-event-sources';
import { Schedule, ScheduleExpression } from 'aws-cdk-lib/aws-scheduler';
import { LambdaInvoke } from 'aws-cdk-lib/aws-scheduler-targets';
import { Trigger } from 'aws-cdk-lib/triggers';
import { keysOf } from '../records.ts';
import * as topology from '../topology.ts';
import { accept } from './accept.ts';
import type { Resources } from './grants.ts';
import { DeadLetters } from './queues.ts';

export function connectEventSources(
  stack: Stack,
  { table, queues }: Resources,
  functions: Record<topology.FunctionName, LambdaFunction>,
) {
  for (const name of keysOf(topology.queues)) {
    const { consumer, batchSize, concurrency } = topology.queues[name];
    const options = { batchSize, maxConcurrency: concurrency, reportBatchItemFailures: true };
    functions[consumer].addEventSource(new SqsEventSource(queues[name], options));
  }

  const { consumer, prefixes, batchSize, retries } = topology.table.stream;
  functions[consumer].addEventSource(
    new DynamoEventSource(table, {
      startingPosition: StartingPosition.TRIM_HORIZON,
      batchSize,
      retryAttempts: retries,
      bisectBatchOnError: true,
      reportBatchItemFailures: true,
      onFailure: new SqsDlq(new DeadLetters(stack, 'StreamDead').queue),
      filters: prefixes.map((prefix) =>
        FilterCriteria.filter({ dynamodb: { Keys: { pk: { S: FilterRule.beginsWith(prefix) } } } }),
      ),
    }),
  );

  for (const { to, everyMinutes } of topology.schedules) {
    const role = new Role(stack, `${to}ScheduleRole`, { assumedBy: new ServicePrincipal('scheduler.amazonaws.com') });
    accept(role, 'IAM5', 'The wildcard stands for the versions of the one function that the schedule calls.');
    new Schedule(stack, `${to}Schedule`, {
      schedule: ScheduleExpression.rate(Duration.minutes(everyMinutes)),
      // The next one is a minute away, and does the same.
      target: new LambdaInvoke(functions[to], { role, retryAttempts: 0 }),
    });
  }

  const first = functions[topology.runsFirst];
  new Trigger(stack, 'FirstRun', { handler: first, executeAfter: [table, first] });
}
