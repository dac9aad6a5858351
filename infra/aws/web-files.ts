import { RemovalPolicy, Stack } from 'aws-cdk-lib';
import { PolicyStatement, Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import { BlockPublicAccess, Bucket, BucketEncryption } from 'aws-cdk-lib/aws-s3';
import { Asset } from 'aws-cdk-lib/aws-s3-assets';
import { BucketDeployment, CacheControl, Source } from 'aws-cdk-lib/aws-s3-deployment';
import type { Construct } from 'constructs';
import { cacheControl, hashedFolder } from '../web-app.ts';
import { accept } from './accept.ts';
import { createLogs } from './logs.ts';

/** A bucket that holds the built web app. It is apart from the users' files, since all of it is public. */
export function createWebFiles(scope: Construct, folder: string): Bucket {
  const bucket = new Bucket(scope, 'Bucket', {
    blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
    encryption: BucketEncryption.S3_MANAGED,
    enforceSSL: true,
    removalPolicy: RemovalPolicy.RETAIN,
  });
  // Left to itself, the CDK would let it write to every log group of the account and read every tenant's template.
  const role = new Role(scope, 'CopierRole', { assumedBy: new ServicePrincipal('lambda.amazonaws.com') });
  const logGroup = createLogs(scope);
  const zip = new Asset(scope, 'Zip', { path: folder });
  logGroup.grantWrite(role);
  bucket.grantReadWrite(role);
  role.addToPolicy(new PolicyStatement({ actions: ['s3:GetObject'], resources: [zip.bucket.arnForObjects('*.zip')] }));

  // The hashed files come first, so that no page names one that is missing. Old ones stay, for tabs that are open.
  const common = {
    destinationBucket: bucket,
    sources: [Source.bucket(zip.bucket, zip.s3ObjectKey)],
    prune: false,
    role: role.withoutPolicyUpdates(),
    logGroup,
  };
  const hashed = new BucketDeployment(scope, 'HashedFiles', {
    ...common,
    exclude: ['*'],
    include: [`${hashedFolder}/*`],
    cacheControl: [CacheControl.fromString(cacheControl.hashed)],
  });
  const others = new BucketDeployment(scope, 'OtherFiles', {
    ...common,
    exclude: [`${hashedFolder}/*`],
    cacheControl: [CacheControl.fromString(cacheControl.other)],
  });
  others.node.addDependency(hashed);

  const reason = "The CDK's own function, which runs at a deploy and copies the web app into its bucket.";
  accept(bucket, 'S1', 'It holds only the public files of the web app.');
  accept(role, 'IAM5', reason);
  for (const copier of Stack.of(scope).node.children.filter(({ node }) => node.id.startsWith('Custom::CDKBucket'))) {
    accept(copier, 'L1', reason);
  }
  return bucket;
}
