import { existsSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { projectRoot } from '../../infra/project.ts';

export const testFolder = () => process.env.TEST_FOLDER ?? tmpdir();
export const newFolder = () => mkdtempSync(join(testFolder(), 'tapeloft-'));

/** Public test files that lie beside some checkouts. Returns `undefined`, and says so, where they do not. */
export function sampleFolder(name) {
  const folder = join(projectRoot, '..', 'shared', 'data', name);
  if (existsSync(folder)) return folder;
  console.warn(`Skipping the tests that read ../shared/data/${name}, which is not there.`);
  return undefined;
}
