import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rename, rm } from 'node:fs/promises';
import { basename, dirname, join, relative } from 'node:path';
import { lock } from 'proper-lockfile';
import { isPackaged, projectRoot } from './project.ts';

/** Relative to the folder, in a fixed order. */
export function filesIn(folder: string): string[] {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  return files.map(({ parentPath, name }) => relative(folder, join(parentPath, name))).sort();
}

/**
 * Returns the folder in `dist/` that holds what `build` makes of these files and folders of the project. It is made
 * only when they have changed, and the builds before it are then deleted.
 */
export async function built(name: string, inputs: string[], build: (folder: string) => Promise<unknown>) {
  const builds = join(projectRoot, 'dist', name);
  const [version = ''] = isPackaged ? readdirSync(builds) : [versionOf(['package-lock.json', ...inputs])];
  const folder = join(builds, version);
  if (existsSync(folder)) return folder;

  await mkdir(builds, { recursive: true });
  // Servers that start together take turns, and all but the first find the build made. Vite refuses to run twice at once.
  const release = await lock(builds, {
    stale: 30_000,
    retries: { retries: 1200, factor: 1, minTimeout: 500 },
    onCompromised() {},
  });
  try {
    if (!existsSync(folder)) await buildInto(folder, build);
  } finally {
    await release().catch(() => {});
  }
  return folder;
}

async function buildInto(folder: string, build: (folder: string) => Promise<unknown>) {
  const [builds, version] = [dirname(folder), basename(folder)];
  const draft = await mkdtemp(join(builds, '.draft-'));
  try {
    await build(draft);
    await rename(draft, folder).catch((error: unknown) => existsSync(folder) || Promise.reject(error));
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
  const older = (await readdir(builds)).filter((other) => other !== version && !other.startsWith('.'));
  await Promise.all(older.map((other) => rm(join(builds, other), { recursive: true, force: true })));
}

function versionOf(inputs: string[]) {
  const hash = createHash('sha256');
  for (const input of inputs) {
    const path = join(projectRoot, input);
    const files = statSync(path).isFile()
      ? ['']
      : filesIn(path).filter((file) => !/\.d\.ts$|^\.|node_modules/.test(file));
    for (const file of files) hash.update(join(input, file)).update(readFileSync(join(path, file)));
  }
  return hash.digest('hex').slice(0, 16);
}
