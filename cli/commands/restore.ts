import { stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Command } from 'commander';
import pMap from 'p-map';
import {
  filePath,
  readManifest,
  readRecords,
  recordName,
  type StoredFile,
  type StoredRecord,
} from '../backup/folder.ts';
import type { Client } from '../client.ts';
import { ApiError, connect } from '../client.ts';
import { untilEnded, verdictOf } from '../follow.ts';
import { named } from '../ids.ts';
import { formatBytes, show, wantsJson } from '../output.ts';
import { startProgressBar } from '../progress-bar.ts';
import { uploadParts } from '../upload.ts';

const maxRecords = 100;
const maxRecordBytes = 1.5e6;
const maxFiles = 100;
/** Small enough that its links last, and that little is sent again after a break. */
const maxFileBytes = 300e6;

interface Run {
  client: Client;
  folder: string;
  params: { id: string };
  tally: { restored: number; kept: number; sentBytes: number; problems: string[] };
  onProgress(): void;
}

const accountNews = {
  created: 'made',
  replaced: 'took the place of the empty account of that name, whose password and sign-ins stay',
  kept: 'was there',
};

export function restoreCommand(program: Command) {
  program
    .command('restore')
    .description('add what an export holds and this installation lacks; run it again to go on after a break')
    .argument('<folder>')
    .option('--user <name>', 'only this user of the export')
    .option('--as <name>', 'with one user: another name for them')
    .action(restoreFrom);
}

async function restoreFrom(path: string, options: { user?: string; as?: string }, command: Command) {
  const [client, folder] = [await connect(), resolve(path)];
  const contents = await readManifest(folder);
  if (!contents) throw new Error(`${folder} holds no finished export: it has no tapeloft.json.`);
  const all = contents.users.map((user) => ({ ...user, id: user.account.id }));
  const users = options.user ? [named(all, options.user, 'exported user', ({ account }) => [account.username])] : all;
  if (options.as && users.length > 1) throw new Error('--as takes one user. Name them with --user.');
  for (const { records } of users) {
    await stat(resolve(folder, records)).catch(() =>
      Promise.reject(new Error(`The export is not whole: ${records} is missing.`)),
    );
  }

  // A token that could not follow the jobs should fail before anything has been made.
  await client.call('GET /api/jobs', { query: { limit: 1 } });

  // Every account first, since a library may be granted to any of them.
  const accounts = [];
  for (const { account } of users) {
    const made = await client
      .call('POST /api/admin/restores', { body: { ...account, username: options.as ?? account.username } })
      .catch(adviseOnName);
    accounts.push({ id: account.id, ...made });
    // At once, since it is told only once and the rest may fail.
    if (!wantsJson(command))
      show(
        command,
        made,
        `${made.username} (${made.role}): ${accountNews[made.outcome]}${made.password ? `, with the password ${made.password}` : ''}`,
      );
  }
  if (contents.settings && !options.user)
    await client.call('POST /api/admin/settings/restore', { body: contents.settings });

  const tally: Run['tally'] = { restored: 0, kept: 0, sentBytes: 0, problems: [] };
  {
    using bar = startProgressBar({ isSilent: wantsJson(command) || !process.stderr.isTTY });
    const onProgress = () =>
      bar.draw(
        'restoring',
        { done: tally.sentBytes, total: 0, unit: 'bytes' },
        `${tally.restored + tally.kept} records`,
      );
    for (const { id, records } of users)
      await restoreUser({ client, folder, params: { id }, tally, onProgress }, records);
  }
  const summary = `${tally.restored} records restored, ${tally.kept} already there, ${tally.problems.length} with a problem; ${formatBytes(tally.sentBytes)} sent`;
  show(
    command,
    { users: accounts, ...tally },
    [...tally.problems.map((problem) => `Not restored: ${problem}`), summary].join('\n'),
  );
  if (tally.problems.length > 0) process.exitCode = 1;
}

function adviseOnName(error: unknown): never {
  if (!(error instanceof ApiError && error.code === 'username_taken')) throw error;
  throw new ApiError(error.status, error.code, `${error.message} Use --user with --as, and then run this again.`);
}

async function restoreUser(run: Run, name: string) {
  const records = readRecords(run.folder, name, (line) =>
    run.tally.problems.push(`${name}, line ${line}: It is damaged.`),
  );
  const underWay = new Set<Promise<unknown>>();
  let kind: string | undefined;
  for await (const batch of batchesOfOneKind(records)) {
    // Each kind may refer to those before it.
    await (batch[0]?.kind === kind ? underWay.size >= 3 && Promise.race(underWay) : Promise.all(underWay));
    kind = batch[0]?.kind;
    const restoring: Promise<unknown> = restoreBatch(run, batch).then(() => underWay.delete(restoring));
    restoring.catch(() => {});
    underWay.add(restoring);
  }
  await Promise.all(underWay);
  await run.client.call('POST /api/admin/restores/{id}/finish', run);
}

async function* batchesOfOneKind(records: AsyncIterable<StoredRecord>) {
  let batch: StoredRecord[] = [];
  let taken = { bytes: 0, fileBytes: 0 };
  for await (const record of records) {
    const isFull = batch.length === maxRecords || taken.bytes > maxRecordBytes || taken.fileBytes > maxFileBytes;
    if (batch[0] && (isFull || batch[0].kind !== record.kind)) {
      yield batch;
      [batch, taken] = [[], { bytes: 0, fileBytes: 0 }];
    }
    batch.push(record);
    taken.bytes += Buffer.byteLength(JSON.stringify(record));
    taken.fileBytes += record.files.reduce((sum, { size }) => sum + size, 0);
  }
  if (batch.length > 0) yield batch;
}

/** Offers records, sends the files that they lack, and offers those again. */
async function restoreBatch(run: Run, batch: StoredRecord[]) {
  const { client, params, tally } = run;
  const faults = new Map<string, string>();

  async function offer(records: StoredRecord[], isLastTry: boolean) {
    const body = { records: records.map(({ kind, data }) => ({ kind, data })), isLastTry };
    const { results } = await client.call('POST /api/admin/restores/{id}/records', { params, body });
    return records.flatMap((record, index) => {
      const { outcome, problem, files = [] } = results[index] ?? {};
      const keys = files.map(({ objectKey }) => objectKey);
      if (outcome === 'lacking' && !isLastTry)
        return [{ record, files: record.files.filter(({ objectKey }) => keys.includes(objectKey)) }];

      const isThere = outcome === 'restored' || outcome === 'kept';
      const fault = problem ?? record.files.map(({ objectKey }) => faults.get(objectKey)).find(Boolean);
      if (isThere) tally[isLastTry ? 'restored' : outcome]++;
      if (fault || !isThere)
        tally.problems.push(
          `${isThere ? 'a file beside ' : ''}${recordName(record)}: ${fault ?? 'Its file is not in the export.'}`,
        );
      return [];
    });
  }

  const lacking = await offer(batch, false);
  const files = (
    await pMap(
      lacking.flatMap(({ files }) => files),
      (file) => ifWhole(run, file, faults),
    )
  ).flat();
  for (let start = 0; start < files.length; start += maxFiles)
    await sendFiles(run, files.slice(start, start + maxFiles), faults);
  if (lacking.length > 0)
    await offer(
      lacking.map(({ record }) => record),
      true,
    );
  run.onProgress();
}

async function ifWhole({ folder }: Run, file: StoredFile, faults: Map<string, string>) {
  const found = await stat(filePath(folder, file.objectKey)).catch(() => undefined);
  if (found?.size === file.size) return [file];
  faults.set(file.objectKey, `files/${file.objectKey} is ${found ? 'not whole' : 'missing'}.`);
  return [];
}

async function sendFiles(run: Run, files: StoredFile[], faults: Map<string, string>) {
  const { client, params } = run;
  const offers = (await client.call('POST /api/admin/restores/{id}/uploads', { params, body: { files } })).files;
  function onSent(bytes: number) {
    run.tally.sentBytes += bytes;
    run.onProgress();
  }
  await pMap(
    files,
    ({ objectKey }, index) => uploadParts(filePath(run.folder, objectKey), offers[index]?.parts ?? [], onSent),
    { concurrency: 4 },
  );
  const job = await untilEnded(
    client,
    await client.call('POST /api/admin/restores/{id}/files', { params, body: { files } }),
  );
  if (!job.problems) throw new Error(verdictOf(job));
  for (const { path, reason, message } of job.problems)
    faults.set(path, reason === 'corrupt' ? `files/${path} has changed since it was exported.` : message);
  // A large library would fill the admin's list of jobs.
  await client.call('DELETE /api/jobs/{id}', { params: job }).catch(() => {});
}
