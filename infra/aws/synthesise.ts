import { App, Validations } from 'aws-cdk-lib';
import { AwsSolutionsChecks } from 'cdk-nag';
import type { Assets } from './assets.ts';
import { takesBudget } from './budget-regions.ts';
import { stackSettings } from './settings.ts';
import { TenantStack } from './tenant-stack.ts';
import type { Tenant } from './tenants.ts';

export interface Synthesis {
  tenants: Tenant[];
  assets: Assets;
  outdir: string;
  /** The settings that are set here are written into the stacks. */
  environment: Record<string, string | undefined>;
}

const context = {
  '@aws-cdk/core:validateAgainstDefaultRules': true,
  '@aws-cdk/core:enablePartitionLiterals': true,
  '@aws-cdk/aws-iam:minimizePolicies': true,
};

export function createApp({ tenants, assets, outdir, environment }: Synthesis): App {
  const settings = stackSettings(environment);
  const app = new App({ outdir, context, analyticsReporting: false });
  for (const tenant of tenants) {
    // The CDK's command line says where it will deploy, so only a template that is not being deployed has no region.
    const region = tenant.region ?? environment.CDK_DEFAULT_REGION;
    const hasBudget = !region || takesBudget(region);
    new TenantStack(app, { tenant, assets, settings, hasBudget, adminUsername: environment.TAPELOFT_ADMIN_USERNAME });
  }
  Validations.of(app).addPlugins(new AwsSolutionsChecks(app));
  return app;
}

/** Throws if CloudFormation's own validation or cdk-nag has a finding. */
export const synthesise = (synthesis: Synthesis) => createApp(synthesis).synth();
