import { CustomResource, Duration } from 'aws-cdk-lib';
import type { Function as LambdaFunction } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';
import type { FrontKeys } from '../../shared/front.ts';

/** Runs the setup function at each deploy that changes it. The private key never leaves its parameter. */
export function runSetup(scope: Construct, setup: LambdaFunction): FrontKeys {
  const run = new CustomResource(scope, 'Setup', {
    resourceType: 'Custom::Setup',
    serviceToken: setup.functionArn,
    // Time for Lambda's two retries. A function that cannot start would otherwise hold the deploy for an hour.
    serviceTimeout: Duration.minutes(10),
    properties: { version: setup.currentVersion.version },
  });
  const attribute = (name: keyof FrontKeys) => run.getAttString(name);
  return { publicKey: attribute('publicKey'), secret: attribute('secret'), secretDigest: attribute('secretDigest') };
}
