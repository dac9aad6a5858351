// Runs before every npm script, on whatever Node the machine has: the right one is among the packages.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const root = new URL('..', import.meta.url);

/**
 * @param {string} lockfile
 * @returns {Record<string, { version: string, optional?: boolean }>}
 */
function packagesIn(lockfile) {
  const path = new URL(lockfile, root);
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {};
}

// npm writes this second lockfile last, with what it has installed.
const installed = packagesIn('node_modules/.package-lock.json');
const isComplete = Object.entries(packagesIn('package-lock.json')).every(
  ([path, { optional, version }]) => !path || optional || installed[path]?.version === version,
);

if (!isComplete) {
  console.error('Installing packages...');
  // npm's output goes to standard error, so that a command's --json stays clean.
  const args = ['ci', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error'];
  process.exitCode = spawnSync('npm', args, { cwd: root, stdio: ['ignore', 2, 2] }).status ?? 1;
}
