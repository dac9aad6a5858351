// Builds what a package ships: the programs, the web app and the command. Node runs no TypeScript under node_modules.
import { globSync, rmSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { build, type Plugin } from 'esbuild';
import { builtPrograms } from '../infra/bundle.ts';
import { projectRoot } from '../infra/project.ts';
import { buildWebApp } from '../infra/web-app.ts';
import manifest from '../package.json' with { type: 'json' };

const needsClone = 'This command works on AWS, and needs the CDK. Run it in a clone of Tapeloft.';

/** Leaves out what only a clone can do: deploying, and building the programs. */
const withoutCloneWork: Plugin = {
  name: 'without-clone-work',
  setup(build) {
    build.onResolve({ filter: /infra\/aws\/|build-programs/ }, ({ kind }) =>
      kind === 'dynamic-import' ? { path: 'clone', namespace: 'absent' } : undefined,
    );
    build.onLoad({ filter: /./, namespace: 'absent' }, () => ({
      contents: `throw new Error(${JSON.stringify(needsClone)}); export {};`,
    }));
  },
};

// Directly in dist/, so that each file lies as deep as infra/project.ts, which finds the root from where it is.
const outdir = join(projectRoot, 'dist');
for (const name of globSync('cli*.js', { cwd: outdir })) rmSync(join(outdir, name));
const { metafile } = await build({
  absWorkingDir: projectRoot,
  entryPoints: [{ in: 'cli/main.ts', out: 'cli' }],
  outdir,
  chunkNames: 'cli-[hash]',
  bundle: true,
  splitting: true,
  packages: 'external',
  platform: 'node',
  target: 'node24',
  format: 'esm',
  plugins: [withoutCloneWork],
  // `sideEffects` in package.json would let it drop cli/program.ts, which exports nothing.
  ignoreAnnotations: true,
  logLevel: 'error',
  metafile: true,
});

const imported = Object.values(metafile.outputs).flatMap(({ imports }) => imports.filter(({ external }) => external));
const packages = imported.filter(({ path }) => !isBuiltin(path)).map(({ path }) => /^(@[^/]+\/)?[^/]+/.exec(path)?.[0]);
const lacking = [...new Set(packages)].filter((name = '') => !(name in manifest.dependencies));
if (lacking.length > 0)
  throw new Error(`The command imports ${lacking.join(', ')}, which must be among "dependencies".`);

await Promise.all([builtPrograms(), buildWebApp()]);
