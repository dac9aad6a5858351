import { execFileSync } from 'node:child_process';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Makes the folder that all tests write into, and the template that their SDK calls are held against. */
export default async function setup() {
  const folder = await mkdtemp(join(tmpdir(), 'tapeloft-test-'));
  process.env.TEST_FOLDER = folder;
  process.env.NODE_COMPILE_CACHE = join(folder, 'compiled');
  // In a process of its own, or vitest's garbage collector would go through all of CDK for the rest of the run.
  execFileSync(process.execPath, ['--liftoff-only', import.meta.filename, folder], { stdio: 'inherit' });
  return () => rm(folder, { recursive: true, force: true, maxRetries: 5 });
}

async function synthesiseInto(folder) {
  const { buildAssets } = await import('../../infra/aws/assets.ts');
  const { synthesise } = await import('../../infra/aws/synthesise.ts');
  const assets = await buildAssets(join(folder, 'assets'));
  synthesise({ tenants: [{ name: 'default' }], assets, outdir: join(folder, 'cdk.out'), environment: {} });
}

if (process.argv[1] === import.meta.filename) await synthesiseInto(process.argv[2]);
