import { Argument, type Command } from 'commander';
import type { Answer } from '../client.ts';
import { connect } from '../client.ts';
import { followAndReport } from '../follow.ts';
import { named } from '../ids.ts';
import { columns, show } from '../output.ts';
import { ask, askPassword } from '../prompt.ts';

const serviceRows = ({ items }: Answer<'GET /api/services'>) =>
  columns(items.map(({ name, enabled, gives }) => [name, enabled ? 'on' : 'off', gives]));

export function enrichmentCommands(program: Command) {
  const services = program
    .command('services')
    .description('the outside services for covers, lyrics, scrobbling and Spotify links');
  services
    .command('list', { isDefault: true })
    .description('list them')
    .action(async (_options, command: Command) => {
      const list = await (await connect()).call('GET /api/services', {});
      show(command, list, serviceRows(list));
    });
  for (const state of ['on', 'off']) {
    services
      .command(state)
      .description(`switch one ${state} (admins)`)
      .argument('<service>')
      .option('--key <key>', 'its client ID or API key')
      .option('--secret <secret>', 'asked for where one is needed and none is stored')
      .action(async (wanted: string, options: { key?: string; secret?: string }, command: Command) => {
        const client = await connect();
        const all = (await client.call('GET /api/services', {})).items.map((each) => ({ ...each, id: each.name }));
        const { name, needs, hasCredentials } = named(all, wanted, 'service', ({ name, title }) => [name, title]);
        const asks = state === 'on' && needs?.secret && (options.key || !(hasCredentials || needs.key));
        const secret = options.secret ?? (asks ? await askPassword(`${needs.secret}: `) : undefined);
        const list = await client.call('PATCH /api/admin/services', {
          body: { name, enabled: state === 'on', key: options.key, secret },
        });
        show(command, list, serviceRows(list));
      });
  }

  program
    .command('covers')
    .description('search for covers of an album, or take one')
    .argument('<album>', 'its id, from "tapeloft search"')
    .argument('[offer]', 'the id of the cover to write into its files')
    .action(async (id: string, offerId: string | undefined, _options, command: Command) => {
      const client = await connect();
      if (offerId)
        return followAndReport(
          client,
          await client.call('PUT /api/albums/{id}/cover', { params: { id }, body: { offerId } }),
          command,
        );
      const list = await client.call('GET /api/albums/{id}/covers', { params: { id }, query: {} });
      const rows = list.items.map(({ id, service, title, artist }) => [
        id,
        service,
        artist ? `${artist} - ${title}` : title,
      ]);
      show(command, list, [columns(rows) || 'No covers were found.', ...list.problems].join('\n'));
    });

  const scrobblers = program.command('scrobblers').description('send your plays to Last.fm or ListenBrainz');
  const service = () => new Argument('<service>').choices(['lastfm', 'listenbrainz']);
  scrobblers
    .command('list', { isDefault: true })
    .description('list your links')
    .action(async (_options, command: Command) => {
      const list = await (await connect()).call('GET /api/scrobblers', {});
      const rows = list.items.map(({ service, account, waiting, problem = '' }) => [
        service,
        account,
        `${waiting} waiting`,
        problem,
      ]);
      show(command, list, columns(rows) || 'Nothing is linked.');
    });
  scrobblers
    .command('add')
    .description('link one')
    .addArgument(service())
    .action(async (service: 'lastfm' | 'listenbrainz', _options, command: Command) => {
      const client = await connect();
      const approval = service === 'lastfm' ? await client.call('POST /api/scrobblers/approval', {}) : undefined;
      if (approval) await ask(`Allow it at ${approval.url} and then press Enter. `);
      const token = approval?.token ?? (await askPassword('Your user token: '));
      const link = await client.call('POST /api/scrobblers', { body: { service, token } });
      show(command, link, `Your plays now go to ${link.account}.`);
    });
  scrobblers
    .command('rm')
    .description('end a link')
    .addArgument(service())
    .action(async (wanted: string, _options, command: Command) => {
      const client = await connect();
      const params = named((await client.call('GET /api/scrobblers', {})).items, wanted, 'link', ({ service }) => [
        service,
      ]);
      await client.call('DELETE /api/scrobblers/{id}', { params });
      show(command, { id: params.id, deleted: true }, `Your plays no longer go to ${params.account}.`);
    });
}
