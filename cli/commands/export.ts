import { createWriteStream } from 'node:fs';
import { mkdir, open, readdir, rename, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import pMap from 'p-map';
import {
  filePath,
  type Manifest,
  readManifest,
  readRecords,
  recordName,
  removeAllBut,
  type StoredFile,
  writeManifest,
} from '../backup/folder.ts';
import type { Answer } from '../client.ts';
import { connect } from '../client.ts';
import { formatBytes, messageOf, show, wantsJson } from '../output.ts';
import { startProgressBar } from '../progress-bar.ts';
import { withRetries } from '../retry.ts';
import { contentOf } from '../upload.ts';
import { findUser, listUsers } from '../users.ts';

type Page = Answer<'GET /api/me/export'>;
type LinkedFile = Page['items'][number]['files'][number];

interface Run {
  folder: string;
  /** The hashes of the files that the export before has left. A key never gets other bytes. */
  known: Map<string, string>;
  /** Every path that this export names. */
  wanted: Set<string>;
  tally: { records: number; files: number; bytes: number; fetchedBytes: number; problems: string[] };
  onProgress(): void;
}

export function exportCommand(program: Command) {
  program
    .command('export')
    .description(
      'copy a user or the whole installation into a folder, media included; run it again to bring that up to date',
    )
    .argument('<folder>')
    .option('--user <name>', "only this user; an admin's default is everyone, and anyone else's is themselves")
    .action(exportTo);
}

async function exportTo(path: string, options: { user?: string }, command: Command) {
  const [client, folder] = [await connect(), resolve(path)];
  const me = await client.call('GET /api/me', {});
  const isWhole = me.role === 'admin' && !options.user;
  const isOwn = me.role !== 'admin' && (options.user ?? me.username).toLowerCase() === me.username.toLowerCase();
  const users = isWhole ? await listUsers(client) : [isOwn ? me : await findUser(client, options.user ?? '')];

  using bar = startProgressBar({ isSilent: wantsJson(command) || !process.stderr.isTTY });
  const tally: Run['tally'] = { records: 0, files: 0, bytes: 0, fetchedBytes: 0, problems: [] };
  const onProgress = () =>
    bar.draw('exporting', { done: tally.bytes, total: 0, unit: 'bytes' }, `${tally.files} files`);
  const run: Run = { folder, known: await openFolder(folder, isWhole, users), wanted: new Set(), tally, onProgress };

  const exported: Manifest['users'] = [];
  for (const { id } of users) {
    const read = (cursor?: string) =>
      isOwn
        ? client.call('GET /api/me/export', { query: { cursor } })
        : client.call('GET /api/admin/users/{id}/export', { params: { id }, query: { cursor } });
    exported.push(await exportUser(run, read));
  }
  await writeManifest(folder, {
    users: exported,
    settings: isWhole ? await client.call('GET /api/admin/settings/export', {}) : undefined,
  });
  await removeAllBut(folder, run.wanted);

  bar[Symbol.dispose]();
  const names = users.map(({ username }) => username);
  const lines = [
    ...tally.problems.map((problem) => `Not exported: ${problem}`),
    `Exported ${names.join(', ')} to ${folder}: ${tally.records} records, and ${tally.files} files of ${formatBytes(tally.bytes)} (${formatBytes(tally.fetchedBytes)} new).`,
    isOwn
      ? 'It has no password, app password, webhook or cookie: only an admin exports those.'
      : 'It holds passwords and other secrets. Keep it private.',
  ];
  show(command, { folder, users: names, ...tally }, lines.join('\n'));
  if (tally.problems.length > 0) process.exitCode = 1;
}

/** An export replaces the one before it, so that must be of the same people. Returns the hashes of its files. */
async function openFolder(folder: string, isWhole: boolean, users: { id: string }[]) {
  await mkdir(folder, { recursive: true, mode: 0o700 }).catch((error: unknown) => {
    throw new Error(`${folder} cannot be made a folder (${messageOf(error).replace(/^\w+: |,.*/g, '')}).`);
  });
  const before = await readManifest(folder);
  const strangers = (await readdir(folder)).filter(
    (name) => !/^(records|files|tapeloft\.json(\.part)?|lost\+found|\..*)$/.test(name),
  );
  const isUnfinished = !before && (await readdir(folder)).includes('records');
  if (!before && (strangers.length > 0 || (!isUnfinished && (await readdir(folder)).includes('files')))) {
    throw new Error(`${folder} holds other files. Name a new or an empty folder.`);
  }
  const isOfTheSame =
    before?.users.some(({ account }) => users.some(({ id }) => id === account.id)) && (isWhole || !before.settings);
  if (before && !isOfTheSame)
    throw new Error(`${folder} holds an export of other users, which this would replace. Name another folder.`);
  await mkdir(join(folder, 'records'), { recursive: true, mode: 0o700 });

  const known = new Map<string, string>();
  for (const { records } of before?.users ?? []) {
    for await (const { files } of readRecords(folder, records, () => {}))
      for (const file of files) known.set(file.objectKey, file.sha256);
  }
  return known;
}

async function exportUser(run: Run, read: (cursor?: string) => Promise<Page>): Promise<Manifest['users'][number]> {
  let page = await read();
  const { account } = page;
  if (!account) throw new Error('The server sent no account.');
  const records = `records/${account.id}-${Date.now()}.jsonl`;
  run.wanted.add(join(run.folder, records));
  await using list = await open(join(run.folder, records), 'w', 0o600);

  async function lineOf(record: Page['items'][number]) {
    function report(error: unknown) {
      if (!(error instanceof Gone)) throw error;
      run.tally.problems.push(`a file of ${recordName(record)}: ${error.message}`);
      return [];
    }
    const files = (await pMap(record.files, (file) => fetchFile(run, file).catch(report), { concurrency: 1 })).flat();
    run.tally.records++;
    return `${JSON.stringify({ ...record, files })}\n`;
  }

  for (;;) {
    await list.appendFile((await pMap(page.items, lineOf, { concurrency: 4 })).join(''));
    if (!page.next) break;
    page = await read(page.next);
  }
  await list.sync();
  return { account, records };
}

class Gone extends Error {}

async function fetchFile(run: Run, { url, ...file }: LinkedFile): Promise<StoredFile> {
  const path = filePath(run.folder, file.objectKey);
  const isThere = (await stat(path).catch(() => undefined))?.size === file.size;
  if (!isThere) {
    await withRetries(
      () => download(url, path, file.size),
      (error) => !(error instanceof Gone),
    );
    run.tally.fetchedBytes += file.size;
  }
  run.wanted.add(path);
  run.tally.files++;
  run.tally.bytes += file.size;
  run.onProgress();
  return { ...file, sha256: (isThere && run.known.get(file.objectKey)) || (await contentOf(path)).sha256 };
}

async function download(url: string, path: string, size: number) {
  const response = await fetch(url);
  // S3 says 403 of what is not there, but also of a link that has run out.
  if (
    !response.ok &&
    (response.status === 404 || (response.status === 403 && !/expired/i.test(await response.text())))
  ) {
    throw new Gone('It is not in the bucket. If it was edited or deleted just now, export again.');
  }
  if (!response.ok) throw new Error(`A download was answered with ${response.status}. Run this again to go on.`);
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  await pipeline(response.body ?? [], createWriteStream(`${path}.part`, { mode: 0o600, flush: true }));
  if ((await stat(`${path}.part`)).size !== size)
    throw new Gone('It has another size than its row says. Recount the storage.');
  await rename(`${path}.part`, path);
}
