// What a bill needs to know of a CloudFormation template.
import { z } from 'zod';

export const Template = z.object({
  Resources: z.record(z.string(), z.object({ Type: z.string(), Properties: z.unknown().default({}) })),
});
export type Template = z.infer<typeof Template>;

/** The resources that are paid for, each with the properties that decide how much. */
const paid = {
  'AWS::Lambda::Function': z.object({
    MemorySize: z.number().default(128),
    EphemeralStorage: z.object({ Size: z.number() }).default({ Size: 512 }),
    Architectures: z.tuple([z.enum(['x86_64', 'arm64'])]).default(['x86_64']),
    PackageType: z.string().optional(),
    TracingConfig: z.object({ Mode: z.string() }).optional(),
    Environment: z.object({ Variables: z.object({ POWERTOOLS_SERVICE_NAME: z.string().optional() }) }).optional(),
  }),
  'AWS::Lambda::EventSourceMapping': z.object({
    StartingPosition: z.string().optional(),
    ProvisionedPollerConfig: z.never().optional(),
  }),
  'AWS::Lambda::Version': z.object({ ProvisionedConcurrencyConfig: z.never().optional() }),
  'AWS::Scheduler::Schedule': z.object({ ScheduleExpression: z.string().regex(/^rate\(\d+ minutes?\)$/) }),
  'AWS::DynamoDB::Table': z.object({
    BillingMode: z.literal('PAY_PER_REQUEST'),
    PointInTimeRecoverySpecification: z.object({ PointInTimeRecoveryEnabled: z.boolean() }).optional(),
  }),
  'AWS::CloudWatch::Alarm': z.object({
    Period: z.number().min(60).optional(),
    Metrics: z.array(z.object({ MetricStat: z.unknown().optional() })).optional(),
  }),
  'AWS::Logs::MetricFilter': z.object({
    MetricTransformations: z.array(z.object({ MetricName: z.string(), DefaultValue: z.number().optional() })),
  }),
  'AWS::ECS::Cluster': z.object({ ClusterSettings: z.never().optional() }),
  'AWS::ECS::TaskDefinition': z.object({
    Cpu: z.coerce.number(),
    Memory: z.coerce.number(),
    EphemeralStorage: z.object({ SizeInGiB: z.number() }).default({ SizeInGiB: 20 }),
  }),
};
type Paid = { [Type in keyof typeof paid]: z.infer<(typeof paid)[Type]> };
const schemas: { [Type in keyof Paid]: z.ZodType<Paid[Type]> } = paid;

/** Free, or paid for by use alone and alike whatever their properties. */
const others = [
  /^AWS::(IAM|ApiGatewayV2)::/,
  /^AWS::(S3::Bucket|SQS::Queue|SNS::Topic)(Policy)?$/,
  /^AWS::(SNS::Subscription|Logs::LogGroup|Budgets::Budget|ECS::ClusterCapacityProviderAssociations)$/,
  /^AWS::Lambda::(Permission|LayerVersion)$/,
  /^AWS::CloudFront::(Distribution|Function|OriginAccessControl|ResponseHeadersPolicy|PublicKey|KeyGroup)$/,
  /^AWS::EC2::(VPC|Subnet|SecurityGroup|InternetGateway|VPCGatewayAttachment|Route(Table)?|SubnetRouteTableAssociation)$/,
  /^Custom::(Setup|CDKBucketDeployment)$/,
  /^AWS::CDK::Metadata$/,
];

/** Refuses a template with anything that has no price here, since to leave that out would make the bill a lie. */
export function resourcesOf({ Resources }: Template) {
  const entries = Object.entries(Resources);
  for (const [id, { Type, Properties }] of entries) {
    const schema = Object.entries(paid).find(([type]) => type === Type)?.[1];
    if (!schema && !others.some((type) => type.test(Type))) throw new Error(`No price is known for ${id} (${Type}).`);
    const issue = schema?.safeParse(Properties).error?.issues[0];
    if (issue) throw new Error(`No price is known for ${id} with this ${issue.path.join('.')}.`);
  }
  return <Type extends keyof Paid>(type: Type): Paid[Type][] =>
    entries.filter(([, { Type }]) => Type === type).map(([, { Properties }]) => schemas[type].parse(Properties));
}

export type Resources = ReturnType<typeof resourcesOf>;
