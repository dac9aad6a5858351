// The web app as both runtimes serve it: its files, and the headers that go with them.
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, readFile, rename, rm } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { promisify } from 'node:util';
import { projectRoot } from './project.ts';

const source = join(projectRoot, 'web');
const builds = join(projectRoot, 'dist', 'web');

/** Files in this folder have a hash in their names, and never change. */
export const hashedFolder = 'assets';
export const cacheControl = { hashed: 'public, max-age=31536000, immutable', other: 'no-cache' };

/** No inline script or style, and nothing from another site. `stores` are where our own redirects and sockets lead. */
export function contentSecurityPolicy({ stores = [], sockets = [] }: { stores?: string[]; sockets?: string[] }) {
  const ours = ["'self'", ...stores].join(' ');
  return [
    "default-src 'none'",
    ...['script', 'style', 'font', 'manifest', 'worker'].map((kind) => `${kind}-src 'self'`),
    `img-src ${ours} blob:`,
    `media-src ${ours} blob:`,
    `connect-src ${[ours, ...sockets].join(' ')}`,
    "form-action 'self'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

/** Relative to the folder, in a fixed order. */
export async function filesIn(folder: string): Promise<string[]> {
  const entries = await readdir(folder, { recursive: true, withFileTypes: true });
  const files = entries.filter((entry) => entry.isFile());
  return files.map(({ parentPath, name }) => relative(folder, join(parentPath, name))).sort();
}

/** Returns the folder of a build of the app as it is now. It is made once, and in a process of its own. */
export async function buildWebApp(): Promise<string> {
  const version = await versionOfSource();
  const folder = join(builds, version);
  if (existsSync(folder)) return folder;

  await mkdir(builds, { recursive: true });
  const draft = await mkdtemp(join(builds, '.draft-'));
  try {
    const vite = join(projectRoot, 'node_modules', 'vite', 'bin', 'vite.js');
    const env = { ...process.env, NODE_ENV: 'production' };
    await promisify(execFile)(process.execPath, [vite, 'build', '--outDir', draft], { cwd: source, env });
    // Another process may have finished the same build first.
    await rename(draft, folder).catch((error: unknown) => existsSync(folder) || Promise.reject(error));
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
  const older = (await readdir(builds)).filter((name) => name !== version && !name.startsWith('.'));
  await Promise.all(older.map((name) => rm(join(builds, name), { recursive: true, force: true })));
  return folder;
}

async function versionOfSource() {
  const hash = createHash('sha256');
  const own = (await filesIn(source)).filter((file) => !/\.d\.ts$|^\.|node_modules/.test(file));
  for (const file of [...own, '../package-lock.json', '../shared/uploads/batches.ts']) {
    hash.update(file).update(await readFile(join(source, file)));
  }
  return hash.digest('hex').slice(0, 16);
}
