import type { Command } from 'commander';
import { connect, readList } from '../client.ts';
import { idsOf } from '../ids.ts';
import { columns, show } from '../output.ts';
import { openArchive, save } from '../save.ts';
import { trackRows } from './library.ts';

export function playlistCommands(program: Command) {
  const playlists = program
    .command('playlists')
    .description('list and edit playlists ("tapeloft import" reads M3U files)');

  playlists
    .command('list', { isDefault: true })
    .description('list your playlists')
    .action(async (_options, command: Command) => {
      const client = await connect();
      const list = await readList((query) => client.call('GET /api/playlists', { query }));
      show(
        command,
        list,
        columns(list.items.map(({ id, name, trackCount }) => [id, String(trackCount), name])) || 'No playlists.',
      );
    });

  playlists
    .command('show')
    .description("list a playlist's tracks")
    .argument('<id>')
    .action(async (id: string, _options, command: Command) => {
      const client = await connect();
      const list = await readList((query) => client.call('GET /api/playlists/{id}/tracks', { params: { id }, query }));
      show(command, list, columns(trackRows(list.items)) || 'It is empty.');
    });

  playlists
    .command('create')
    .description('make a playlist')
    .argument('<name>')
    .argument('[track...]', 'paths or ids')
    .option('--rules <json>', 'make it a smart playlist', JSON.parse)
    .action(async (name: string, tracks: string[], { rules }, command: Command) => {
      const client = await connect();
      const playlist = await client.call('POST /api/playlists', {
        body: { name, rules, trackIds: await idsOf(client, tracks) },
      });
      show(command, playlist, playlist.id);
    });

  playlists
    .command('add')
    .description('add tracks to a playlist')
    .argument('<id>')
    .argument('<track...>', 'paths or ids')
    .action(async (id: string, tracks: string[], _options, command: Command) => {
      const client = await connect();
      const playlist = await client.call('PATCH /api/playlists/{id}', {
        params: { id },
        body: { add: await idsOf(client, tracks) },
      });
      show(command, playlist, `"${playlist.name}" has ${playlist.trackCount} entries`);
    });

  playlists
    .command('export')
    .description('save a playlist as an M3U file')
    .argument('<id>')
    .option('--zip', 'with its tracks, as a ZIP')
    .option('-o, --output <path>', 'the file or folder to write to, or - for standard output')
    .option('--force', 'replace a file that is there')
    .action(async (id: string, options: { zip?: boolean; output?: string; force?: boolean }, command: Command) => {
      const client = await connect();
      const response = options.zip
        ? await openArchive(client, await client.call('POST /api/playlists/{id}/archive', { params: { id } }), command)
        : await client.open('GET /api/playlists/{id}/m3u', { params: { id } });
      await save(response, options, command);
    });

  playlists
    .command('rm')
    .description('delete a playlist; its tracks stay')
    .argument('<id>')
    .action(async (id: string, _options, command: Command) => {
      await (await connect()).call('DELETE /api/playlists/{id}', { params: { id } });
      show(command, { id, deleted: true }, `Deleted playlist ${id}`);
    });
}
