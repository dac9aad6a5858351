import { LambdaClient } from '@aws-sdk/client-lambda';
import { invoke } from '../../invoke.ts';
import type { Tenant } from '../tenants.ts';
import { outputsOf, targetOf } from './deployment.ts';

export async function callDeployedSetup(tenant: Tenant, event: object): Promise<unknown> {
  const target = await targetOf(tenant);
  const outputs = await outputsOf(target);
  return invoke(new LambdaClient({ region: target.region }), outputs('SetupFunction'), event);
}
