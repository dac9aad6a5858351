import { Duration, Stack } from 'aws-cdk-lib';
import { CfnBudget } from 'aws-cdk-lib/aws-budgets';
import { Metric, TreatMissingData } from 'aws-cdk-lib/aws-cloudwatch';
import { SnsAction } from 'aws-cdk-lib/aws-cloudwatch-actions';
import { PolicyStatement, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { FilterPattern, type LogGroup } from 'aws-cdk-lib/aws-logs';
import { Topic } from 'aws-cdk-lib/aws-sns';
import { EmailSubscription } from 'aws-cdk-lib/aws-sns-subscriptions';
import { Construct } from 'constructs';
import { metricsNamespaceOf, tenantTag } from './names.ts';
import { defaultBudget, type Tenant } from './tenants.ts';

/** What a log line looks like that tells of a fault of ours. Lambda's own lines tell of timeouts and crashes. */
const faults = {
  program: FilterPattern.any(
    FilterPattern.stringValue('$.level', '=', 'ERROR'),
    ...['timeout', 'error', 'failure'].map((status) => FilterPattern.stringValue('$.record.status', '=', status)),
  ),
  gateway: FilterPattern.stringValue('$.status', '=', '5*'),
};

interface Watch {
  metric: Metric;
  atLeast: number;
  /** For this many of the metric's periods in a row. */
  periods?: number;
  means: string;
  /** A heading of docs/runbook.md. */
  runbook: string;
}

/** The one topic that the tenant's alarms and its budget report to. */
export class Alerts extends Construct {
  readonly topic: Topic;
  readonly #errors: Metric;

  constructor(scope: Construct, tenant: Tenant, { hasBudget }: { hasBudget: boolean }) {
    super(scope, 'Alerts');
    this.topic = new Topic(this, 'Topic', { enforceSSL: true });
    if (tenant.email) this.topic.addSubscription(new EmailSubscription(tenant.email));
    const { policyDependable } = this.topic.addToResourcePolicy(
      new PolicyStatement({
        actions: ['sns:Publish'],
        principals: ['cloudwatch', 'budgets'].map((service) => new ServicePrincipal(`${service}.amazonaws.com`)),
        resources: [this.topic.topicArn],
        conditions: { StringEquals: { 'aws:SourceAccount': Stack.of(this).account } },
      }),
    );
    if (hasBudget) this.#budget(tenant).node.addDependency(policyDependable ?? this.topic);

    // An alarm is paid for by the metric, so every log counts into one. That costs nothing while it is silent.
    const namespace = metricsNamespaceOf(tenant);
    this.#errors = new Metric({ namespace, metricName: 'Errors', statistic: 'Sum', period: Duration.minutes(15) });
    this.watch(this, 'Errors', {
      metric: this.#errors,
      atLeast: 3,
      means: 'Requests or programs are failing.',
      runbook: 'Errors',
    });
  }

  watch(scope: Construct, id: string, { metric, atLeast, periods = 1, means, runbook }: Watch) {
    const alarm = metric.createAlarm(scope, id, {
      alarmDescription: `${means} See "${runbook}" in docs/runbook.md.`,
      threshold: atLeast,
      evaluationPeriods: periods,
      treatMissingData: TreatMissingData.NOT_BREACHING,
    });
    alarm.addAlarmAction(new SnsAction(this.topic));
  }

  countErrors(logs: LogGroup, of: keyof typeof faults) {
    const { namespace: metricNamespace, metricName } = this.#errors;
    logs.addMetricFilter('Errors', { filterPattern: faults[of], metricNamespace, metricName });
  }

  /** It has no name, since CloudFormation replaces a budget to change its alerts and two cannot have the same. */
  #budget({ name, budget = defaultBudget }: Tenant) {
    const alert = (notificationType: string, threshold: number) => ({
      notification: { notificationType, threshold, thresholdType: 'PERCENTAGE', comparisonOperator: 'GREATER_THAN' },
      subscribers: [{ subscriptionType: 'SNS', address: this.topic.topicArn }],
    });
    return new CfnBudget(this, 'Budget', {
      budget: {
        budgetType: 'COST',
        timeUnit: 'MONTHLY',
        budgetLimit: { amount: budget, unit: 'USD' },
        costFilters: { TagKeyValue: [`user:${tenantTag}$${name}`] },
      },
      notificationsWithSubscribers: [alert('ACTUAL', 80), alert('ACTUAL', 100), alert('FORECASTED', 100)],
      resourceTags: [{ key: tenantTag, value: name }],
    });
  }
}
