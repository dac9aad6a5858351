import { hostname } from 'node:os';
import { type Command, InvalidArgumentError } from 'commander';
import { connect, createClient } from '../client.ts';
import { findConnection } from '../connection.ts';
import { named } from '../ids.ts';
import { columns, show, wholeNumber } from '../output.ts';
import type { WorkerOptions } from '../worker/work.ts';

function pollSeconds(text: string): number {
  const seconds = wholeNumber(text);
  if (seconds < 1 || seconds > 60) throw new InvalidArgumentError('It must be from 1 to 60.');
  return seconds;
}

export function workerCommands(program: Command) {
  program
    .command('worker')
    .description('fetch on this machine what sites refuse to your server; its token is in TAPELOFT_TOKEN')
    .option('--url <url>', "your server's address")
    .option('--name <text>', 'what the web app calls this machine', hostname().slice(0, 60))
    .option('--cookies <file>', 'a cookies.txt to visit sites with; it never leaves this machine')
    .option('--poll-seconds <seconds>', 'how often to ask for work while there is none', pollSeconds, 30)
    .action(async ({ url, ...options }: WorkerOptions & { url?: string }) => {
      // Loaded only here, so that the other commands start quickly.
      const { work } = await import('../worker/work.ts');
      await work(createClient(await findConnection(url)), options);
    });

  const workers = program.command('workers').description('your workers at home');
  workers
    .command('list', { isDefault: true })
    .description('list them, and the pinned sites')
    .action(async (_options, command: Command) => {
      const list = await (await connect()).call('GET /api/workers', {});
      const rows = list.items.map(({ name, online, seenAt }) => [name, online ? 'online' : `last seen ${seenAt}`]);
      show(
        command,
        list,
        `${columns(rows) || 'No workers.'}\nPinned: ${list.sites.join(', ') || 'no sites'}\nJobs waiting: ${list.waiting}`,
      );
    });
  workers
    .command('pin')
    .description('name all the sites that only a worker at home visits')
    .argument('[site...]', 'such as youtube.com; none to unpin all')
    .action(async (sites: string[], _options, command: Command) => {
      const list = await (await connect()).call('PUT /api/pinned-sites', { body: { sites } });
      show(command, list, `Pinned: ${list.sites.join(', ') || 'no sites'}`);
    });
  workers
    .command('rm')
    .description('forget one, and revoke its token')
    .argument('<worker>')
    .action(async (wanted: string, _options, command: Command) => {
      const client = await connect();
      const params = named((await client.call('GET /api/workers', {})).items, wanted, 'worker', ({ name }) => [name]);
      await client.call('DELETE /api/workers/{id}', { params });
      show(command, { id: params.id, deleted: true }, `Forgot ${params.name}`);
    });
}
