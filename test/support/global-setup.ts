import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { buildAssets } from '../../infra/aws/assets.ts';
import { synthesise } from '../../infra/aws/synthesise.ts';

/** Makes the folder that all tests write into, and the template that their SDK calls are held against. */
export default async function setup() {
  const folder = await mkdtemp(join(tmpdir(), 'tapeloft-test-'));
  process.env.TEST_FOLDER = folder;
  process.env.NODE_COMPILE_CACHE = join(folder, 'compiled');
  // As for the test files, in vitest.config.ts.
  setFlagsFromString('--no-wasm-tier-up --no-wasm-dynamic-tiering');
  const assets = await buildAssets(join(folder, 'assets'));
  synthesise({ tenants: [{ name: 'default' }], assets, outdir: join(folder, 'cdk.out'), environment: {} });
  return () => rm(folder, { recursive: true, force: true, maxRetries: 5 });
}
