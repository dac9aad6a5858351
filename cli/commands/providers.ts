import type { Command } from 'commander';
import { Argument } from 'commander';
import type { JobView } from '../../events/job.ts';
import type { Client } from '../client.ts';
import { connect } from '../client.ts';
import { followAndReport } from '../follow.ts';
import { named } from '../ids.ts';
import { columns, show } from '../output.ts';
import { askPassword } from '../prompt.ts';

interface Options {
  name?: string;
  username?: string;
  password?: string;
}

const kinds = ['subsonic', 'jellyfin', 'archive', 'yt-dlp'] as const;

const withLogin = (command: Command) =>
  command
    .option('--name <text>')
    .option('-u, --username <name>')
    .option('-p, --password <password>', 'asked for on a terminal, and otherwise read from standard input');

async function findProvider(client: Client, wanted: string) {
  return named((await client.call('GET /api/providers', {})).items, wanted, 'provider', ({ name, kind }) => [
    name,
    kind,
  ]);
}

export function providerCommands(program: Command) {
  const providers = program.command('providers').description('other places to find music in');

  providers
    .command('list', { isDefault: true })
    .description('list yours, in the order in which they are tried')
    .action(async (_options, command: Command) => {
      const list = await (await connect()).call('GET /api/providers', {});
      const rows = list.items.map(({ name, kind, addresses, enabled, problem, restsUntil }) => [
        ...[name, kind, addresses.join(' ')],
        enabled ? `${restsUntil ? `rests until ${restsUntil}: ` : ''}${problem ?? ''}` : 'off',
      ]);
      show(command, list, columns(rows) || 'No providers.');
    });

  withLogin(providers.command('add').description('add one').addArgument(new Argument('<kind>').choices(kinds)))
    .argument('[address...]', 'ways to the same server; for yt-dlp: ytsearch, scsearch, or a URL with {query}')
    .action(async (kind: (typeof kinds)[number], addresses: string[], options: Options, command: Command) => {
      const password = options.password ?? (options.username && (await askPassword()));
      const body = { kind, ...options, password, addresses: addresses.length > 0 ? addresses : undefined };
      const added = await (await connect()).call('POST /api/providers', { body });
      show(command, added, `Added ${added.name}. Search now finds its music too.`);
    });

  withLogin(providers.command('edit').description('change one, which also ends its rest').argument('<provider>'))
    .option('--addresses <address...>', 'with the password, where it has one')
    .option('--on')
    .option('--off')
    .action(
      async (
        wanted: string,
        { on, off, ...edit }: Options & { addresses?: string[]; on?: true; off?: true },
        command: Command,
      ) => {
        const client = await connect();
        const params = await findProvider(client, wanted);
        const password =
          edit.password ?? (params.username && (edit.username || edit.addresses) ? await askPassword() : undefined);
        const changed = await client.call('PATCH /api/providers/{id}', {
          params,
          body: { ...edit, password, enabled: on ?? (off && false) },
        });
        show(command, changed, `Changed ${changed.name}`);
      },
    );

  providers
    .command('rm')
    .description('delete one; what you have kept stays')
    .argument('<provider>')
    .action(async (wanted: string, _options, command: Command) => {
      const client = await connect();
      const params = await findProvider(client, wanted);
      await client.call('DELETE /api/providers/{id}', { params });
      show(command, { id: params.id, deleted: true }, `Deleted ${params.name}`);
    });

  providers
    .command('settings')
    .description('show or change their order, and what is kept')
    .option('--order <provider...>', 'their names, and "library" for your own')
    .option('--cache-days <days>', 'how long a song stays after it was last played', Number)
    .option('--keep-everything', 'keep whatever is played')
    .option('--no-keep-everything')
    .action(async (options: { order?: string[]; cacheDays?: number; keepEverything?: boolean }, command: Command) => {
      const client = await connect();
      const all = [{ id: 'library', name: 'library' }, ...(await client.call('GET /api/providers', {})).items];
      const order = options.order?.map((wanted) => named(all, wanted, 'provider', ({ name }) => [name]).id);
      const settings = await (Object.keys(options).length > 0
        ? client.call('PATCH /api/provider-settings', { body: { ...options, order } })
        : client.call('GET /api/provider-settings', {}));
      const rows = [
        ['Order', settings.order.map((id) => all.find((each) => each.id === id)?.name).join(', ')],
        ['Played songs', settings.keepEverything ? 'are kept' : `stay for ${settings.cacheDays} days`],
      ];
      show(command, settings, columns(rows));
    });

  program
    .command('keep')
    .description('fetch an outside song, album or playlist into your library for good')
    .argument('<id>', 'from "tapeloft search"')
    .action(async (id: string, _options, command: Command) => {
      const client = await connect();
      const job: JobView | undefined = await client.call('POST /api/keep/{id}', { params: { id } });
      if (job) await followAndReport(client, job, command);
      else show(command, { id, kept: true }, 'It is in your library.');
    });
}
