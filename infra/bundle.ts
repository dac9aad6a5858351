import { cp, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { type BuildOptions, build, stop } from 'esbuild';
import { built } from './built.ts';
import { projectRoot } from './project.ts';
import { keysOf } from './records.ts';
import { functions, type ProgramName } from './topology.ts';

export const bundlePath = (folder: string, program: ProgramName) => join(folder, program, 'index.mjs');

/** Makes one bundle of each program. Both runtimes run these same files. */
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

/** A function is a script behind a small module: a script loads sooner, and V8 can keep the code that it has run. */
const functionModule = `import { createRequire } from 'node:module';
export const { handler } = createRequire(import.meta.url)('./script.cjs');
`;

async function bundle(outdir: string) {
  const options: BuildOptions = {
    absWorkingDir: projectRoot,
    outdir,
    bundle: true,
    platform: 'node',
    target: 'node24',
    // The SDK's ES modules can be shaken down to the commands that we use.
    mainFields: ['module', 'main'],
    // Names stay, for the sake of stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    logLevel: 'error',
    logOverride: { 'empty-import-meta': 'error' },
  };
  await Promise.all([
    build({
      ...options,
      entryPoints: keysOf(functions).map((name) => ({ in: `functions/${name}/handler.ts`, out: `${name}/script` })),
      outExtension: { '.js': '.cjs' },
      format: 'cjs',
      supported: { 'dynamic-import': false },
      banner: { js: "'use strict';" },
    }),
    build({
      ...options,
      entryPoints: [{ in: 'functions/task/handler.ts', out: 'task/index' }],
      outExtension: { '.js': '.mjs' },
      format: 'esm',
      banner: {
        js: "import { createRequire as requireFor } from 'node:module'; const require = requireFor(import.meta.url);",
      },
    }),
  ]);
  await stop();
  for (const name of keysOf(functions)) await writeFile(bundlePath(outdir, name), functionModule);
}
