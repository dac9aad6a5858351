import { createReadStream } from 'node:fs';
import { mkdtempDisposable } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { z } from 'zod';
import { messageOf } from '../../../shared/faults.ts';
import type { Tenant } from '../tenants.ts';
import { Template } from './template.ts';

/** CloudFormation's own limit. */
const maxTemplateBytes = 1e6;

export async function readTemplate(path: string): Promise<Template> {
  try {
    return Template.parse(await json(createReadStream(path, { end: maxTemplateBytes })));
  } catch (error) {
    const cause = error instanceof z.ZodError ? 'it has no Resources' : messageOf(error);
    throw new Error(`${path} is not a template in JSON of up to ${maxTemplateBytes / 1e6} MB: ${cause}`);
  }
}

export async function synthesiseTemplate(tenant: Tenant): Promise<Template> {
  const [{ buildAssets }, { synthesise }] = await Promise.all([import('../assets.ts'), import('../synthesise.ts')]);
  await using folder = await mkdtempDisposable(join(tmpdir(), 'tapeloft-cost-'));
  const assets = await buildAssets(join(folder.path, 'assets'));
  const assembly = synthesise({
    tenants: [tenant],
    assets,
    outdir: join(folder.path, 'out'),
    environment: process.env,
  });
  return Template.parse(assembly.stacks[0]?.template);
}
