// Holds the SDK calls that the local stack recorded against the roles of the synthesised template.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { testFolder } from './folders.ts';

export const readTemplate = () =>
  JSON.parse(readFileSync(join(testFolder(), 'cdk.out', 'tapeloft-default.template.json'), 'utf8'));

/** An intrinsic as text, with `<LogicalId>` for each resource that it refers to. */
export function flatten(value) {
  if (typeof value === 'string') return value;
  if (value['Fn::Join']) return value['Fn::Join'][1].map(flatten).join(value['Fn::Join'][0]);
  return `<${value.Ref ?? value['Fn::GetAtt'][0]}>`;
}

const matches = (pattern, text) =>
  new RegExp(`^${pattern.replace(/[.+?^${}()|[\]\\]/g, '\\$&').replaceAll('*', '.*')}$`).test(text);

export function rolesOf({ Resources } = readTemplate()) {
  const resources = Object.entries(Resources);
  const find = (type, idStart = '') => resources.find(([id, { Type }]) => Type === type && id.startsWith(idStart));
  const ref = (type, idStart) => `<${find(type, idStart)[0]}>`;
  const definition = find('AWS::ECS::TaskDefinition')[1].Properties;
  const arn = (service, resource) => `arn:<AWS::Partition>:${service}:<AWS::Region>:<AWS::AccountId>:${resource}`;

  function statementsOf(program) {
    const role = flatten(
      program === 'task'
        ? definition.TaskRoleArn
        : find('AWS::Lambda::Function', `${program}Function`)[1].Properties.Role,
    );
    return resources
      .filter(
        ([, { Type, Properties }]) =>
          Type === 'AWS::IAM::Policy' && Properties.Roles.some((named) => flatten(named) === role),
      )
      .flatMap(([, { Properties }]) => Properties.PolicyDocument.Statement);
  }

  function keyNeeds(operation, key, index) {
    const resource = ref('AWS::DynamoDB::Table') + (index ? `/index/${index}` : '');
    return [{ action: `dynamodb:${operation}`, resource, context: { 'dynamodb:LeadingKeys': key.S } }];
  }

  /** The permissions that AWS checks for a call, by its Service Authorization Reference. */
  function needsOf({ service, operation, path, query, prefix, body }) {
    const input = service === 's3' ? {} : JSON.parse(body);
    if (operation === 'BatchGetItem') {
      const keys = Object.values(input.RequestItems).flatMap(({ Keys }) => Keys);
      return keys.flatMap((Key) => keyNeeds(operation, Key.pk));
    }
    if (service === 'dynamodb') {
      const key =
        (input.Key ?? input.Item)?.pk ??
        input.ExpressionAttributeValues[':pk'] ??
        input.ExpressionAttributeValues[':kind'];
      return keyNeeds(operation, key, input.IndexName);
    }
    if (service === 's3' && query.includes('delete')) {
      const keys = [...body.matchAll(/<Key>(.*?)<\/Key>/g)];
      return keys.map(([, key]) => ({ action: 's3:DeleteObject', resource: `${ref('AWS::S3::Bucket')}/${key}` }));
    }
    if (service === 's3' && query.includes('list-type'))
      return [{ action: 's3:ListBucket', resource: ref('AWS::S3::Bucket'), context: { 's3:prefix': prefix } }];
    if (service === 's3') {
      const key = path.replace(/^\/[^/]+/, '');
      const deletion = query.includes('uploadId') ? 'AbortMultipartUpload' : 'DeleteObject';
      const action = { GET: 'GetObject', HEAD: 'GetObject', PUT: 'PutObject', POST: 'PutObject', DELETE: deletion }[
        operation
      ];
      return [{ action: `s3:${action}`, resource: ref('AWS::S3::Bucket') + key }];
    }
    if (service === 'sqs') {
      return [
        { action: `sqs:${operation}`, resource: ref('AWS::SQS::Queue', `${input.QueueUrl.split('/').pop()}Queue`) },
      ];
    }
    if (service === 'ssm') {
      return [
        {
          action: `ssm:${operation}`,
          resource: arn('ssm', `parameter${input.Name.replace('/tapeloft', '/tapeloft/default')}`),
        },
      ];
    }
    if (service === 'execute-api') {
      const { StageName } = find('AWS::ApiGatewayV2::Stage', 'Sockets')[1].Properties;
      return [
        {
          action: 'execute-api:ManageConnections',
          resource: arn(service, `${ref('AWS::ApiGatewayV2::Api', 'Sockets')}/${StageName}/${operation}${path}`),
        },
      ];
    }
    if (service === 'ecs') {
      const tagging = {
        action: 'ecs:TagResource',
        resource: arn(service, `task/${ref('AWS::ECS::Cluster')}/id`),
        context: { 'ecs:CreateAction': operation },
      };
      return [
        {
          action: `ecs:${operation}`,
          resource: ref('AWS::ECS::TaskDefinition'),
          context: { 'ecs:cluster': ref('AWS::ECS::Cluster') },
        },
        ...(input.propagateTags ? [tagging] : []),
        ...[definition.TaskRoleArn, definition.ExecutionRoleArn].map((role) => ({
          action: 'iam:PassRole',
          resource: flatten(role),
        })),
      ];
    }
    throw new Error(`Nothing is known of calls to ${service}`);
  }

  function allows(program, { action, resource, context = {} }) {
    const anyOf = (patterns, text) =>
      text !== undefined && [patterns].flat().some((pattern) => matches(flatten(pattern), text));
    const holds = ([operator, keys]) =>
      ['ForAllValues:StringLike', 'ArnEquals', 'StringEquals'].includes(operator) &&
      Object.entries(keys).every(([key, patterns]) => anyOf(patterns, context[key]));
    const fitting = statementsOf(program).filter(
      ({ Action, Resource, Condition = {} }) =>
        anyOf(Action, action) && anyOf(Resource, resource) && Object.entries(Condition).every(holds),
    );
    return fitting.length > 0 && fitting.every(({ Effect }) => Effect === 'Allow');
  }

  return {
    statementsOf,
    /** Each call that AWS would deny. The runtime's own calls stand for AWS itself. */
    denied: (calls) => [
      ...new Set(
        calls
          .filter(({ caller }) => caller !== 'runtime')
          .flatMap((call) =>
            needsOf(call)
              .filter((need) => !allows(call.caller, need))
              .map((need) =>
                `${call.caller} may not ${need.action} on ${need.resource} ${need.context?.['dynamodb:LeadingKeys'] ?? ''}`.trim(),
              ),
          ),
      ),
    ],
  };
}
