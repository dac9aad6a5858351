import type { Command } from 'commander';
import { type Answer, connect } from '../client.ts';
import { followAndReport } from '../follow.ts';
import { columns, show } from '../output.ts';
import { cleared, findAccount, qualityFlags, type Rules, withFlags } from '../rules.ts';
import { smallFile } from '../small-file.ts';

type Options = Pick<Rules, 'format' | 'bitrate' | 'maxHeight'> & { cookies?: string; proxy?: string };

const rowOf = ({ id, name, enabled, cookies, proxy, verified }: Answer<'POST /api/source-accounts'>) => [
  id,
  name,
  enabled ? 'on' : 'off',
  cookies ? `cookies for ${cookies.sites.slice(0, 3).join(', ')}` : 'no cookies',
  proxy ? `through ${proxy}` : 'no proxy',
  verified ? `${verified.works ? 'worked' : 'failed'} on ${verified.at.slice(0, 10)}` : 'not verified',
];

const withFields = (command: Command) =>
  withFlags(
    command.option('--cookies <file>', 'a cookies.txt').option('--proxy <url>', 'http:// or socks5://'),
    qualityFlags,
  );

const fieldsIn = async <Given extends Options>({ cookies, ...rest }: Given) => ({
  ...rest,
  cookies: cookies && (await smallFile(cookies)),
});

export function sourceAccountCommands(program: Command) {
  const group = program.command('source-accounts').description('keep cookies and proxies for sites that need them');

  group
    .command('list', { isDefault: true })
    .description('list your source accounts')
    .action(async (_options, command: Command) => {
      const list = await (await connect()).call('GET /api/source-accounts', {});
      show(command, list, columns(list.items.map(rowOf)) || 'No source accounts.');
    });

  withFields(group.command('add').description('add one').argument('<name>')).action(
    async (name: string, options: Options, command: Command) => {
      const account = await (await connect()).call('POST /api/source-accounts', {
        body: { name, ...(await fieldsIn(options)) },
      });
      show(command, account, columns([rowOf(account)]));
    },
  );

  withFields(group.command('edit').description('change one').argument('<account>', 'its id or name'))
    .option('--name <name>')
    .option('--on', 'switch it on')
    .option('--off', 'switch it off; what uses it then stops')
    .option('--clear <what...>', 'take away cookies, proxy or a quality')
    .action(
      async (
        wanted: string,
        { on, off, clear, ...options }: Options & { on?: true; off?: true; clear?: string[] },
        command: Command,
      ) => {
        const client = await connect();
        const body = { ...(await fieldsIn(options)), enabled: off ? false : on, ...cleared(clear) };
        const account = await client.call('PATCH /api/source-accounts/{id}', {
          params: await findAccount(client, wanted),
          body,
        });
        show(command, account, columns([rowOf(account)]));
      },
    );

  group
    .command('verify')
    .description('open a link as the account, to see whether it works')
    .argument('<account>', 'its id or name')
    .argument('[url]', 'one that needs the login (default for YouTube: Watch Later)')
    .action(async (wanted: string, url: string | undefined, _options, command: Command) => {
      const client = await connect();
      const params = await findAccount(client, wanted);
      await followAndReport(
        client,
        await client.call('POST /api/source-accounts/{id}/verify', { params, body: { url } }),
        command,
      );
    });

  group
    .command('rm')
    .description('delete one')
    .argument('<account>', 'its id or name')
    .action(async (wanted: string, _options, command: Command) => {
      const client = await connect();
      const { id, name } = await findAccount(client, wanted);
      await client.call('DELETE /api/source-accounts/{id}', { params: { id } });
      show(command, { id, deleted: true }, `Deleted "${name}"`);
    });
}
