// Turns a program's grants into IAM statements.
import { Stack } from 'aws-cdk-lib';
import type { Table } from 'aws-cdk-lib/aws-dynamodb';
import { PolicyStatement, type Role } from 'aws-cdk-lib/aws-iam';
import type { Bucket } from 'aws-cdk-lib/aws-s3';
import type { Queue } from 'aws-cdk-lib/aws-sqs';
import { type Shelf, shelves } from '../../shared/storage/layout.ts';
import { type Partition, partitions } from '../../shared/table/layout.ts';
import type { Grants, QueueName } from '../topology.ts';
import { accept } from './accept.ts';
import type { SocketApi } from './socket-api.ts';

export interface Resources {
  table: Table;
  bucket: Bucket;
  queues: Record<QueueName, Queue>;
  parametersPath: string;
  sockets: SocketApi;
}

export function grant(role: Role, { rows, objects, sendsTo, parameters, sockets }: Grants, resources: Resources) {
  const { tableArn } = resources.table;
  function allow(actions: string[], arns: string[] = [], conditions?: Record<string, unknown>) {
    if (arns.length > 0) role.addToPolicy(new PolicyStatement({ actions, resources: arns, conditions }));
  }
  function allowRows(actions: string[], names: Partition[] | undefined, arns = [tableArn]) {
    const patterns = names?.map((name) => `${partitions[name]}*`);
    if (patterns) allow(actions, arns, { 'ForAllValues:StringLike': { 'dynamodb:LeadingKeys': patterns } });
  }
  const objectArns = (names?: Shelf[]) => names?.map((name) => resources.bucket.arnForObjects(`${shelves[name]}*`));
  const parameterArns = (names?: string[]) =>
    names?.map((name) =>
      Stack.of(role).formatArn({ service: 'ssm', resource: `parameter${resources.parametersPath}/${name}` }),
    );

  allowRows(['dynamodb:GetItem', 'dynamodb:BatchGetItem', 'dynamodb:Query'], rows?.read, [
    tableArn,
    `${tableArn}/index/listed`,
    `${tableArn}/index/changed`,
  ]);
  allowRows(['dynamodb:PutItem'], rows?.write);
  allowRows(['dynamodb:DeleteItem'], rows?.remove);
  allow(['dynamodb:Query'], rows?.due && [`${tableArn}/index/due`]);
  allow(['s3:GetObject'], objectArns(objects?.read));
  allow(['s3:PutObject', 's3:AbortMultipartUpload'], objectArns(objects?.write));
  allow(['s3:DeleteObject'], objectArns(objects?.remove));
  const prefixes = objects?.list?.map((name) => shelves[name]);
  allow(['s3:ListBucket'], prefixes && [resources.bucket.bucketArn], { StringEquals: { 's3:prefix': prefixes } });
  allow(
    ['sqs:SendMessage'],
    sendsTo?.map((name) => resources.queues[name].queueArn),
  );
  allow(['ssm:GetParameter'], parameterArns(parameters?.read));
  allow(['ssm:PutParameter'], parameterArns(parameters?.write));
  allow(['execute-api:ManageConnections'], sockets?.includes('posts') ? [resources.sockets.connectionsArn] : []);

  if (objects || sockets)
    accept(role, 'IAM5', 'Object keys and connection ids are generated, so a grant names their prefix.');
}
