import { join } from 'node:path';
import { Duration, Size } from 'aws-cdk-lib';
import type { DockerImageAsset } from 'aws-cdk-lib/aws-ecr-assets';
import { Role, ServicePrincipal } from 'aws-cdk-lib/aws-iam';
import * as lambda from 'aws-cdk-lib/aws-lambda';
import { Construct } from 'constructs';
import { type FunctionName, functions, schedules } from '../topology.ts';
import { accept } from './accept.ts';
import type { Alerts } from './alerts.ts';
import { createLogs } from './logs.ts';

interface Props {
  bundles: string;
  image: DockerImageAsset;
  alerts: Alerts;
}

/** One function of the topology, with a role and a log group of its own. */
export class Program extends Construct {
  readonly role: Role;
  readonly function: lambda.Function;

  constructor(scope: Construct, name: FunctionName, { bundles, image, alerts }: Props) {
    super(scope, name);
    const spec = functions[name];
    const logGroup = createLogs(this);
    alerts.countErrors(logGroup, 'program');
    // Not the usual managed policy, which may write to every log group of the account.
    this.role = new Role(this, 'Role', { assumedBy: new ServicePrincipal('lambda.amazonaws.com') });
    logGroup.grantWrite(this.role);

    // A trace of each tick would be a seventh of an idle tenant's bill.
    const isTraced = !schedules.some(({ to }) => to === name);
    if (isTraced) accept(this.role, 'IAM5', "X-Ray's actions for writing have no resource to name.");

    const common = {
      role: this.role,
      logGroup,
      loggingFormat: lambda.LoggingFormat.JSON,
      tracing: isTraced ? lambda.Tracing.ACTIVE : lambda.Tracing.DISABLED,
      memorySize: spec.memoryMb,
      ephemeralStorageSize: Size.mebibytes(spec.diskMb ?? 512),
      timeout: Duration.seconds(spec.timeoutSeconds),
    };
    this.function = spec.hasTools
      ? new lambda.DockerImageFunction(this, 'Function', {
          ...common,
          code: lambda.DockerImageCode.fromEcr(image.repository, { tagOrDigest: image.imageTag }),
        })
      : new lambda.Function(this, 'Function', {
          ...common,
          code: lambda.Code.fromAsset(join(bundles, name)),
          handler: 'index.handler',
          runtime: lambda.Runtime.NODEJS_24_X,
          architecture: lambda.Architecture.ARM_64,
        });
    accept(this.function, 'L1', 'The runtime is the Node version that the tests run on, and changes with it.');
  }
}
