import type { Command } from 'commander';
import { JobView } from '../../events/job.ts';
import { ApiError, type Client, connect, readList } from '../client.ts';
import { followAndReport } from '../follow.ts';
import { isId } from '../ids.ts';
import { columns, formatBytes, show } from '../output.ts';
import { openArchive, save } from '../save.ts';

export function fileCommands(program: Command) {
  program
    .command('files')
    .description('list a folder of your library')
    .argument('[path]', 'the folder', '')
    .action(async (path: string, _options, command: Command) => {
      const client = await connect();
      const list = await readList((paging) => client.call('GET /api/files', { query: { ...paging, path } }));
      const rows = list.items.map(({ name, isDir, size = 0 }) =>
        isDir ? ['', `${name}/`] : [formatBytes(size).padStart(8), name],
      );
      show(command, list, columns(rows) || 'Nothing here yet. "tapeloft add LINK" fetches something.');
    });

  program
    .command('get')
    .description('download a file, or a folder or a selection as a ZIP')
    .argument('<path...>', 'paths in your library, or item ids')
    .option('-o, --output <path>', 'the file or folder to write to, or - for standard output')
    .option('--force', 'replace a file that is there')
    .action(async (wanted: string[], options: { output?: string; force?: boolean }, command: Command) => {
      const client = await connect();
      const response = (await openSingle(client, wanted)) ?? (await openZip(client, wanted, command));
      await save(response, options, command);
    });

  program
    .command('rm')
    .description('delete a file or a folder of your library')
    .argument('<path>')
    .action(async (path: string, _options, command: Command) => {
      const client = await connect();
      const job = await client.call('DELETE /api/files', { query: { path } });
      if (job) await followAndReport(client, JobView.parse(job), command);
      else show(command, { path, deleted: true }, `Deleted ${path}`);
    });
}

/** Returns `undefined` unless one single file is wanted. */
async function openSingle(client: Client, [only = '', ...others]: string[]) {
  if (others.length > 0) return undefined;
  const opening = isId(only)
    ? client.open('GET /api/items/{id}/download', { params: { id: only } })
    : client.open('GET /api/files/download', { query: { path: only } });
  return opening.catch((error: unknown) =>
    error instanceof ApiError && error.status === 404 ? undefined : Promise.reject(error),
  );
}

async function openZip(client: Client, wanted: string[], command: Command) {
  const body = { paths: wanted.filter((text) => !isId(text)), itemIds: wanted.filter(isId) };
  return openArchive(client, await client.call('POST /api/archives', { body }), command);
}
