import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { CreateServiceLinkedRoleCommand, IAMClient } from '@aws-sdk/client-iam';
import { GetAccountSettingsCommand, LambdaClient } from '@aws-sdk/client-lambda';
import {
  DeleteParameterCommand,
  GetParameterCommand,
  ParameterNotFound,
  PutParameterCommand,
  SSMClient,
} from '@aws-sdk/client-ssm';
import { codeOf, messageOf } from '../../../shared/faults.ts';
import { second } from '../../../shared/time.ts';
import { readLocalSettings } from '../../local/settings.ts';
import { projectRoot } from '../../project.ts';
import { queues } from '../../topology.ts';
import { takesBudget } from '../budget-regions.ts';
import { certificateParameter, parametersPathOf, stackHeader, stackNameOf, tenantTag } from '../names.ts';
import { stackSettings } from '../settings.ts';
import { defaultBudget, type Tenant, tenantsPath } from '../tenants.ts';
import { requireCertificate } from './certificate.ts';
import { findStack, outputsOf, type Target, targetOf } from './deployment.ts';

const bootstrapParameter = '/cdk-bootstrap/hnb659fds/version';
/** What is left of the account's invocations for the APIs should be several times what the queues may take. */
const comfortableConcurrency = 50;

/** Checks all that it can before it changes anything. The setup function makes the keys and the first admin. */
export async function deploy(tenant: Tenant, tell: (step: string) => void) {
  stackSettings(process.env);
  const { adminUsername, adminPassword } = readLocalSettings(process.env);
  await requireDocker();
  const target = await targetOf(tenant);
  const { account, region } = target;
  const certificateId = tenant.domain && (await requireCertificate(tenant.name, tenant.domain));

  const ssm = new SSMClient({ region });
  if (!(await readParameter(ssm, bootstrapParameter))) {
    tell(`Preparing account ${account} in ${region} for the CDK`);
    await cdk(target, 'bootstrap', `aws://${account}/${region}`);
  }

  const Name = `${parametersPathOf(tenant)}/first-admin-password`;
  // A first deploy that has failed leaves a stack without outputs.
  const isFirst = !(await findStack(target))?.Outputs?.length;
  if (isFirst && adminPassword) {
    await ssm.send(new PutParameterCommand({ Name, Value: adminPassword, Type: 'SecureString', Overwrite: true }));
  }

  if (isFirst) await createEcsRole(region, tell);

  const stackName = stackNameOf(tenant);
  tell(`Deploying ${stackName} to account ${account} in ${region}`);
  const parameters = certificateId ? ['--parameters', `${certificateParameter}=${certificateId}`] : [];
  await cdk(target, 'deploy', stackName, '--require-approval', 'never', ...parameters);

  const outputs = await outputsOf(target);
  const password = await readParameter(ssm, Name);
  return {
    url: outputs('Url'),
    gatewayUrl: outputs('GatewayUrl'),
    /** Only with a domain, which may still lead elsewhere. */
    stackMark: tenant.domain ? { header: stackHeader, value: outputs('StackMark') } : undefined,
    admin: password ? { username: adminUsername, password, isGenerated: password !== adminPassword } : undefined,
    /** Once it has been shown, only its hash should be left. */
    forgetPassword: () => ssm.send(new DeleteParameterCommand({ Name })),
    notes: [
      tenant.domain && `Point ${tenant.domain} at ${outputs('DistributionDomain')} with a CNAME, if you have not yet.`,
      isFirst && `Activate the cost allocation tag ${tenantTag} under Billing, or the budget sees no costs.`,
      !takesBudget(region) &&
        `CloudFormation makes no budgets in ${region}. If you have not yet, make one of $${tenant.budget ?? defaultBudget} a month under Billing, for the tag ${tenantTag} = ${tenant.name}.`,
      isFirst && tenant.email && `Confirm the subscription that AWS has mailed to ${tenant.email}.`,
      !tenant.email && `Alerts reach nobody until you set "email" or subscribe to ${outputs('AlertsTopic')}.`,
      await concurrencyNote(region),
    ].filter((note) => typeof note === 'string'),
  };
}

async function requireDocker() {
  const docker = process.env.CDK_DOCKER || 'docker';
  await promisify(execFile)(docker, ['info'], { timeout: 60 * second }).catch((error: unknown) => {
    const cause = codeOf(error) === 'ENOENT' ? 'is not installed' : 'is not running, or is not yours to use';
    throw new Error(`Docker builds the worker's image, and "${docker}" ${cause}. CDK_DOCKER names another builder.`);
  });
}

/** ECS makes this role with an account's first cluster, but too late for the cluster's capacity providers. */
async function createEcsRole(region: string, tell: (step: string) => void) {
  try {
    await new IAMClient({ region }).send(new CreateServiceLinkedRoleCommand({ AWSServiceName: 'ecs.amazonaws.com' }));
  } catch (error) {
    // IAM has no code of its own for this.
    if (/has been taken/.test(messageOf(error))) return;
    // The role may well exist, and the CDK deploys under a role of its own.
    if (!(error instanceof Error && error.name === 'AccessDenied')) throw error;
    tell('You may not create the role AWSServiceRoleForECS. If the deploy fails for want of it, run it again.');
  }
}

async function readParameter(ssm: SSMClient, Name: string) {
  try {
    return (await ssm.send(new GetParameterCommand({ Name, WithDecryption: true }))).Parameter?.Value;
  } catch (error) {
    if (error instanceof ParameterNotFound) return undefined;
    throw error;
  }
}

/** Only advice, so credentials that may not ask lose nothing but that. */
async function concurrencyNote(region: string) {
  const settings = await new LambdaClient({ region }).send(new GetAccountSettingsCommand()).catch(() => undefined);
  const allowed = settings?.AccountLimit?.ConcurrentExecutions ?? comfortableConcurrency;
  if (allowed >= comfortableConcurrency) return undefined;
  return `Lambda runs only ${allowed} invocations at a time in this account, and jobs may take ${queues.jobs.concurrency}. Ask for more under Service Quotas.`;
}

/** Its output goes to standard error, so that --json stays clean. */
async function cdk({ tenant, region }: Target, ...args: string[]) {
  const PATH = [process.env.PATH, join(projectRoot, 'node_modules', '.bin')].join(delimiter);
  const child = spawn('cdk', [...args, '--app', `"${process.execPath}" infra/aws/app.ts ${tenant.name}`], {
    cwd: projectRoot,
    env: { ...process.env, PATH, AWS_REGION: region, TAPELOFT_TENANTS: process.env.TAPELOFT_TENANTS && tenantsPath() },
    stdio: ['ignore', 2, 2],
  });
  const [code] = await once(child, 'exit');
  if (code !== 0) throw new Error(`"cdk ${args[0]}" failed; its output above says why. It is safe to run again.`);
}
