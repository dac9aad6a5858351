import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import { built } from './built.ts';
import type { ProgramName } from './topology.ts';

export const bundlePath = (folder: string, program: ProgramName) => join(folder, program, 'index.mjs');

export const bundlePrograms = async (folder: string) => cp(await builtPrograms(), folder, { recursive: true });

/** Returns the folder with one bundle of each program. Both runtimes run these same files. */
export function builtPrograms() {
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
  return built('programs', inputs, build);
}
