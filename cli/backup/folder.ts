// An export on disk: a manifest, a list of records for each user, and the files under the keys that the records name.

import { createReadStream } from 'node:fs';
import { glob, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { z } from 'zod';
import { Id } from '../../events/id.ts';

const manifestName = 'tapeloft.json';
const formatVersion = 1;

const Manifest = z.object({
  format: z.literal('tapeloft-export'),
  v: z.literal(formatVersion),
  exportedAt: z.string(),
  /** Present for a whole installation. */
  settings: z.looseObject({ quotas: z.looseObject({}) }).optional(),
  users: z.array(
    z.object({
      account: z.looseObject({ id: Id, username: z.string(), role: z.enum(['admin', 'user']), createdAt: z.number() }),
      records: z.string().regex(/^records\/[\w-]+\.jsonl$/),
    }),
  ),
});
export type Manifest = z.infer<typeof Manifest>;

const FileKey = z.string().regex(/^\w+\/\w[\w.-]*$/);

const StoredRecord = z.object({
  kind: z.string(),
  data: z.record(z.string(), z.unknown()),
  files: z.array(z.object({ objectKey: FileKey, size: z.int(), mimeType: z.string(), sha256: z.string() })),
});
export type StoredRecord = z.infer<typeof StoredRecord>;
export type StoredFile = StoredRecord['files'][number];

export const filePath = (folder: string, objectKey: string) => join(folder, 'files', FileKey.parse(objectKey));

/** What to call a record in a message. */
export const recordName = ({ kind, data }: Pick<StoredRecord, 'kind' | 'data'>) =>
  `${kind} ${data.path ?? data.name ?? data.id ?? ''}`.trim();

/** Returns `undefined` where the folder has none. */
export async function readManifest(folder: string): Promise<Manifest | undefined> {
  const path = join(folder, manifestName);
  const text = await readFile(path, 'utf8').catch(() => undefined);
  if (text === undefined) return undefined;
  const parsed = parseJson(text);
  if ((z.object({ v: z.number() }).safeParse(parsed).data?.v ?? 0) > formatVersion) {
    throw new Error(`${folder} was exported by a newer Tapeloft. Update this one first.`);
  }
  const { data, error } = Manifest.safeParse(parsed);
  if (error)
    throw new Error(
      `${path} is damaged, or no manifest of an export (${error.issues[0]?.path.join('.') || 'not JSON'}).`,
    );
  return data;
}

/** This one rename is what makes an export count. Until then the one before it is whole. */
export async function writeManifest(folder: string, content: Pick<Manifest, 'settings' | 'users'>) {
  const whole: Manifest = {
    format: 'tapeloft-export',
    v: formatVersion,
    exportedAt: new Date().toISOString(),
    ...content,
  };
  const path = join(folder, manifestName);
  await writeFile(`${path}.part`, `${JSON.stringify(whole, null, 2)}\n`, { mode: 0o600, flush: true });
  await rename(`${path}.part`, path);
}

export async function* readRecords(
  folder: string,
  name: string,
  onDamage: (line: number) => void,
): AsyncGenerator<StoredRecord> {
  let number = 0;
  for await (const line of createInterface(createReadStream(join(folder, name)))) {
    number++;
    const record = StoredRecord.safeParse(parseJson(line)).data;
    if (record) yield record;
    else if (line.trim()) onDamage(number);
  }
}

/** Deletes what earlier exports have left. It touches nothing that is not named as ours are. */
export async function removeAllBut(folder: string, wanted: Set<string>) {
  for await (const name of glob(['records/*.jsonl', 'files/{media,art}/*'], { cwd: folder })) {
    if (!wanted.has(join(folder, name))) await rm(join(folder, name));
  }
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\ufeff/, ''));
  } catch {
    return undefined;
  }
}
