import { Duration, RemovalPolicy } from 'aws-cdk-lib';
import { AttributeType, BillingMode, ProjectionType, StreamViewType, Table } from 'aws-cdk-lib/aws-dynamodb';
import { BlockPublicAccess, Bucket, BucketEncryption, HttpMethods, StorageClass } from 'aws-cdk-lib/aws-s3';
import type { Construct } from 'constructs';
import * as topology from '../topology.ts';
import { accept } from './accept.ts';

/** Only a first deploy that is rolled back takes the store with it, before it holds anything of a user's. */
const outlivesStack = RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE;

const attribute = (name: string) => ({
  name,
  type: topology.isNumberKey(name) ? AttributeType.NUMBER : AttributeType.STRING,
});

export function createTable(scope: Construct): Table {
  const { keys, indexes, ttlAttribute } = topology.table;
  const table = new Table(scope, 'Table', {
    partitionKey: attribute(keys.hash),
    sortKey: attribute(keys.range),
    billingMode: BillingMode.PAY_PER_REQUEST,
    stream: StreamViewType.NEW_AND_OLD_IMAGES,
    timeToLiveAttribute: ttlAttribute,
    pointInTimeRecoverySpecification: { pointInTimeRecoveryEnabled: true },
    removalPolicy: outlivesStack,
  });
  for (const [indexName, { scope, hash, range, holds }] of Object.entries(indexes)) {
    // With keys only, a progress report is one write and not two.
    const index = {
      indexName,
      sortKey: attribute(range),
      projectionType: holds === 'rows' ? ProjectionType.ALL : ProjectionType.KEYS_ONLY,
    };
    if (scope === 'local') table.addLocalSecondaryIndex(index);
    else table.addGlobalSecondaryIndex({ ...index, partitionKey: attribute(hash) });
  }
  return table;
}

export function createBucket(scope: Construct): Bucket {
  const { unfinishedUploadDays, expiring, tiered } = topology.bucket;
  const bucket = new Bucket(scope, 'Bucket', {
    blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
    encryption: BucketEncryption.S3_MANAGED,
    enforceSSL: true,
    removalPolicy: outlivesStack,
    // A link is its own permission, so a web player on any origin may use one.
    cors: [
      {
        allowedOrigins: ['*'],
        allowedHeaders: ['*'],
        allowedMethods: [HttpMethods.GET, HttpMethods.HEAD, HttpMethods.PUT],
      },
    ],
    lifecycleRules: [
      { abortIncompleteMultipartUploadAfter: Duration.days(unfinishedUploadDays) },
      ...expiring.map(({ prefix, days }) => ({ prefix, expiration: Duration.days(days) })),
      {
        prefix: tiered.prefix,
        // Its tiers that take hours to read are entered only by a configuration of their own, and there is none.
        transitions: [{ storageClass: StorageClass.INTELLIGENT_TIERING, transitionAfter: Duration.days(tiered.days) }],
      },
    ],
  });
  accept(
    bucket,
    'S1',
    'Access logs would record presigned links, and every link is handed out by the API, which is logged.',
  );
  return bucket;
}
