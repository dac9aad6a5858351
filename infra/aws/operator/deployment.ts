// How the operator's commands find a tenant on AWS. They act with the operator's own credentials.
import { CloudFormationClient, DescribeStacksCommand } from '@aws-sdk/client-cloudformation';
import { GetCallerIdentityCommand, STSClient } from '@aws-sdk/client-sts';
import { messageOf } from '../../../shared/faults.ts';
import { type OutputName, stackNameOf } from '../names.ts';
import type { Tenant } from '../tenants.ts';

export interface Target {
  tenant: Tenant;
  account: string;
  region: string;
}

/** Where the credentials in use lead. Refuses if that is not where the tenant lives. */
export async function targetOf(tenant: Tenant): Promise<Target> {
  const sts = new STSClient({ region: tenant.region });
  const region = await sts.config.region().catch(() => {
    throw new Error(`No region is set. Give "${tenant.name}" one in tenants.yaml, or set AWS_REGION.`);
  });
  const { Account: account = '' } = await sts.send(new GetCallerIdentityCommand()).catch((error: unknown) => {
    throw new Error(`AWS does not know who you are (${messageOf(error)}). Sign in to AWS, or set AWS_PROFILE.`);
  });
  if (tenant.account && tenant.account !== account) {
    throw new Error(`"${tenant.name}" lives in account ${tenant.account}, but your credentials are for ${account}.`);
  }
  return { tenant, account, region };
}

export async function findStack({ tenant, region }: Target) {
  try {
    const command = new DescribeStacksCommand({ StackName: stackNameOf(tenant) });
    return (await new CloudFormationClient({ region }).send(command)).Stacks?.[0];
  } catch (error) {
    // CloudFormation has no code for this.
    if (/does not exist/.test(messageOf(error))) return undefined;
    throw error;
  }
}

export type Outputs = (name: OutputName) => string;

export async function outputsOf(target: Target): Promise<Outputs> {
  const { tenant, region } = target;
  const advice = `Run "npm run deploy -- ${tenant.name}".`;
  const stack = await findStack(target);
  if (!stack) throw new Error(`There is no stack ${stackNameOf(tenant)} in ${region}. ${advice}`);
  return (name) => {
    const value = stack.Outputs?.find(({ OutputKey }) => OutputKey === name)?.OutputValue;
    if (!value)
      throw new Error(`${stackNameOf(tenant)} has no output ${name}, so it is unfinished or older. ${advice}`);
    return value;
  };
}
