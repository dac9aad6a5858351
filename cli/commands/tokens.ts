import type { Command } from 'commander';
import { Option } from 'commander';
import { connect, readList } from '../client.ts';
import { columns, show, wholeNumber } from '../output.ts';

const scopes = ['read', 'listen', 'add', 'write', 'admin', 'worker'] as const;

export function tokenCommands(program: Command) {
  const tokens = program.command('tokens').description('your sign-ins and API tokens');

  tokens
    .command('list', { isDefault: true })
    .description('list them')
    .action(async (_options, command: Command) => {
      const client = await connect();
      const list = await readList((query) => client.call('GET /api/tokens', { query }));
      const rows = list.items.map((token) => [
        token.id,
        token.current ? 'this sign-in' : (token.scopes?.join(',') ?? 'sign-in'),
        token.usedAt ? `used ${token.usedAt.slice(0, 10)} from ${token.usedFrom}` : 'never used',
        token.name,
      ]);
      show(command, list, columns(rows));
    });

  tokens
    .command('add')
    .description('make an API token, and print it')
    .argument('<name>')
    .addOption(new Option('--scopes <scope...>', 'what it may do').choices(scopes).default(['read']))
    .option('--days <number>', 'end it after this long', wholeNumber)
    .action(async (name: string, options: { scopes: (typeof scopes)[number][]; days?: number }, command: Command) => {
      const added = await (await connect()).call('POST /api/tokens', { body: { name, ...options } });
      show(command, added, added.token);
    });

  tokens
    .command('rm')
    .description('revoke one')
    .argument('<id>', 'or "others" for every other sign-in')
    .action(async (id: string, _options, command: Command) => {
      const client = await connect();
      await (id === 'others'
        ? client.call('DELETE /api/tokens', {})
        : client.call('DELETE /api/tokens/{id}', { params: { id } }));
      show(command, { id, deleted: true }, id === 'others' ? 'Your other sign-ins have ended.' : `Revoked token ${id}`);
    });
}
