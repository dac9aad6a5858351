// Synthesises every tenant, or the one that is named.
import { join } from 'node:path';
import { messageOf } from '../../shared/faults.ts';
import { projectRoot } from '../project.ts';
import { buildAssets } from './assets.ts';
import { synthesise } from './synthesise.ts';
import { findTenant, readTenants } from './tenants.ts';

try {
  const [name] = process.argv.slice(2);
  const tenants = name ? [await findTenant(name)] : await readTenants();
  const assets = await buildAssets(join(projectRoot, 'dist', 'assets'));
  // The CDK's command line names the folder when it is the caller.
  const outdir = process.env.CDK_OUTDIR ?? join(projectRoot, 'cdk.out');
  for (const stack of synthesise({ tenants, assets, outdir, environment: process.env }).stacks) {
    console.error(stack.templateFullPath);
  }
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
