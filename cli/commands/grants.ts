import type { Command } from 'commander';
import { connect } from '../client.ts';
import { named } from '../ids.ts';
import { show } from '../output.ts';

export function grantCommands(program: Command) {
  const grants = program.command('grants').description('let other users listen to your library');

  grants
    .command('list', { isDefault: true })
    .description('list who reads your library, and whose you read')
    .action(async (_options, command: Command) => {
      const client = await connect();
      const readers = (await client.call('GET /api/grants', {})).items;
      const libraries = (await client.call('GET /api/libraries', {})).items.filter(({ own }) => !own);
      const lines = [
        ...readers.map(({ username }) => `${username} reads your library`),
        ...libraries.map(({ username, trackCount }) => `You read the library of ${username} (tracks: ${trackCount})`),
      ];
      show(command, { readers, libraries }, lines.join('\n') || 'No grants.');
    });

  grants
    .command('add')
    .description('grant your library, read-only')
    .argument('<username>')
    .action(async (username: string, _options, command: Command) => {
      const reader = await (await connect()).call('POST /api/grants', { body: { username } });
      show(command, reader, `${reader.username} can now read your library.`);
    });

  grants
    .command('rm')
    .description('take it away again')
    .argument('<username>')
    .action(async (wanted: string, _options, command: Command) => {
      const client = await connect();
      const reader = named((await client.call('GET /api/grants', {})).items, wanted, 'reader', ({ username }) => [
        username,
      ]);
      await client.call('DELETE /api/grants/{id}', { params: reader });
      show(command, { id: reader.id, deleted: true }, `${reader.username} can no longer read your library.`);
    });

  grants
    .command('leave')
    .description('give up a library that was granted to you')
    .argument('<username>', "its owner's")
    .action(async (wanted: string, _options, command: Command) => {
      const client = await connect();
      const granted = (await client.call('GET /api/libraries', {})).items.filter(({ own }) => !own);
      const library = named(granted, wanted, 'library', ({ username }) => [username]);
      await client.call('DELETE /api/libraries/{id}', { params: library });
      show(command, { id: library.id, deleted: true }, `You no longer read the library of ${library.username}.`);
    });
}
