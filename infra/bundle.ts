import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import { build, stop } from 'esbuild';
import { built } from './built.ts';
import { projectRoot } from './project.ts';
import { type ProgramName, programs } from './topology.ts';

export const bundlePath = (folder: string, program: ProgramName) => join(folder, program, 'index.mjs');

/** Makes one file of each program. Both runtimes run these same files. */
export async function bundlePrograms(folder: string) {
  const inputs = [
    'events',
    'functions',
    'shared',
    'package.json',
    'tsconfig.json',
    'infra/bundle.ts',
    'infra/topology.ts',
  ];
  await cp(await built('programs', inputs, bundle), folder, { recursive: true });
}

async function bundle(outdir: string) {
  await build({
    absWorkingDir: projectRoot,
    entryPoints: programs.map((program) => ({ in: `functions/${program}/handler.ts`, out: `${program}/index` })),
    outdir,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    platform: 'node',
    target: 'node24',
    format: 'esm',
    // The SDK's ES modules can be shaken down to the commands that we use.
    mainFields: ['module', 'main'],
    // Names stay, for the sake of stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    banner: {
      js: "import { createRequire as requireFor } from 'node:module'; const require = requireFor(import.meta.url);",
    },
    logLevel: 'error',
  });
  await stop();
}
