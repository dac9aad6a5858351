import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import { built } from './built.ts';
import type { ProgramName } from './topology.ts';

export const bundlePath = (folder: string, program: ProgramName) => join(folder, program, 'index.mjs');

/** Makes one bundle of each program. Both runtimes run these same files. */
export async function bundlePrograms(folder: string) {
  const inputs = [
    'events',
    'functions',
    'shared',
    'package.json',
    'tsconfig.json',
    'infra/build-programs.ts',
    'infra/late-packages.ts',
    'infra/left-out.ts',
    'infra/pieces',
    'infra/topology.ts',
  ];
  const build = async (draft: string) => (await import('./build-programs.ts')).buildPrograms(draft);
  await cp(await built('programs', inputs, build), folder, { recursive: true });
}
