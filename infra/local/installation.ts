import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, readdir, readFile, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { formatVersion } from '../../shared/admin/format.ts';
import { codeOf } from '../../shared/faults.ts';

const Marker = z.object({ v: z.int(), key: z.string() });

/** Opens a data folder, or makes a new one that only its owner can enter. */
export async function openInstallation(folder: string) {
  const pathOf = (name: string) => join(folder, name);
  const marker = (await readJson(pathOf('installation.json'), Marker)) ?? (await create(folder));
  if (marker.v > formatVersion) {
    throw new Error(`${folder} was written by a newer Tapeloft. Update, or use another --data.`);
  }
  if (marker.v < formatVersion) await writeJson(pathOf('installation.json'), { ...marker, v: formatVersion });
  const folders = { table: pathOf('table'), objects: pathOf('objects'), run: pathOf('run') };
  // The folder itself may be a mount point that is open to all, so each part is closed on its own.
  for (const part of Object.values(folders)) await mkdir(part, { recursive: true, mode: 0o700 });
  return {
    key: marker.key,
    folders,
    parametersPath: pathOf('parameters.json'),
    /** Where a server notes its address, for the commands that are run beside it. */
    addressPath: join(folders.run, 'address.json'),
  };
}

export const isInstallation = (folder: string) => existsSync(join(folder, 'installation.json'));

export type Installation = Awaited<ReturnType<typeof openInstallation>>;

async function create(folder: string) {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  // `run` is emptied at every start, so it had better be ours.
  const taken = (await readdir(folder)).find((name) => ['table', 'objects', 'run'].includes(name));
  if (taken) {
    throw new Error(
      `${folder} holds "${taken}" but no installation.json, so it is not Tapeloft's. Use another --data.`,
    );
  }
  const marker = { v: formatVersion, key: randomBytes(32).toString('hex') };
  await writeJson(join(folder, 'installation.json'), marker);
  return marker;
}

export async function readJson<T>(path: string, schema: z.ZodType<T>): Promise<T | undefined> {
  try {
    return schema.parse(JSON.parse(await readFile(path, 'utf8')));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw new Error(`${path} cannot be read. Check its owner, or restore it from a backup.`, { cause: error });
  }
}

/** A kill leaves the old file or the new one, never half of one. */
export async function writeJson(path: string, value: unknown) {
  await writeFile(`${path}.new`, JSON.stringify(value), { mode: 0o600, flush: true });
  await rename(`${path}.new`, path);
}
