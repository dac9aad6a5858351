import { readFile } from 'node:fs/promises';
import { type Command, Option } from 'commander';
import { JobView } from '../../events/job.ts';
import { type Answer, type Client, connect } from '../client.ts';
import { followAndReport } from '../follow.ts';
import { idsOf } from '../ids.ts';
import { columns, formatSeconds, show, wholeNumber } from '../output.ts';
import { contentOf, uploadParts } from '../upload.ts';

type Track = Answer<'GET /api/tracks/{id}'>;

const marked = (name: string, { provider }: { provider?: string }) => (provider ? `${name} [${provider}]` : name);

export const trackRows = (tracks: Track[]) =>
  tracks.map((track) => [track.id, formatSeconds(track.duration), marked(`${track.artist} - ${track.title}`, track)]);

export function libraryCommands(program: Command) {
  program
    .command('search')
    .description('find tracks, albums, artists and playlists, also with your providers')
    .argument('<words...>')
    .option('--limit <number>', 'how many of each', wholeNumber, 10)
    .action(async (words: string[], { limit }: { limit: number }, command: Command) => {
      const found = await (await connect()).call('GET /api/search', { query: { q: words.join(' '), limit } });
      const rows = [
        ...found.artists.map((artist) => [artist.id, 'artist', marked(artist.name, artist)]),
        ...found.albums.map((album) => [album.id, 'album', marked(`${album.artist} - ${album.name}`, album)]),
        ...found.playlists.map((playlist) => [playlist.id, 'playlist', marked(playlist.name, playlist)]),
        ...trackRows(found.tracks),
      ];
      const problems = found.providers?.flatMap(({ name, problem }) => (problem ? `${name}: ${problem}` : [])) ?? [];
      show(command, found, [columns(rows) || 'Nothing found.', ...problems].join('\n'));
    });

  program
    .command('mv')
    .description('move or rename a file or a folder')
    .argument('<from>')
    .argument('<to>', 'the whole new path')
    .action(async (from: string, to: string, _options, command: Command) => {
      const client = await connect();
      const moved = await client.call('POST /api/files/move', { body: { from, to } });
      const job = JobView.safeParse(moved).data;
      if (job) await followAndReport(client, job, command);
      else show(command, moved, `Moved to ${moved.path}`);
    });

  program
    .command('mkdir')
    .description('make a folder')
    .argument('<path>')
    .action(async (path: string, _options, command: Command) => {
      const made = await (await connect()).call('POST /api/folders', { body: { path } });
      show(command, made, `Made ${made.path}`);
    });

  program
    .command('tag')
    .description('edit tags and cover, in the file too; an empty value or 0 removes a tag')
    .argument('<path>', "a file's path, or its item id")
    .option('--title <text>')
    .option('--artist <text>')
    .option('--album <text>')
    .option('--album-artist <text>')
    .option('--track <number>', '', wholeNumber)
    .option('--disc <number>', '', wholeNumber)
    .option('--date <date>')
    .option('--genres <list>', 'separated by commas', (list) => list.split(/ *, */).filter(Boolean))
    .option('--lyrics-file <file>', 'plain text or LRC, in UTF-8')
    .option('--cover <file>', 'a picture')
    .option('--no-cover', 'remove the cover')
    .action(tag);

  program
    .command('wrapped')
    .description('sum up what you have heard')
    .addOption(new Option('--period <period>').choices(['week', 'month', 'quarter', 'half', 'year']).default('year'))
    .option('--ago <number>', 'how many periods back', wholeNumber, 0)
    .action(async ({ period, ago }, command: Command) => {
      const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
      const heard = await (await connect()).call('GET /api/wrapped', { query: { period, offset: -ago, timeZone } });
      const rankings = {
        Artists: heard.topArtists,
        Albums: heard.topAlbums,
        Tracks: heard.topTracks,
        Genres: heard.topGenres,
      };
      const tables = Object.entries(rankings).flatMap(([title, top]) =>
        top.length > 0 ? `${title}\n${columns(top.map(({ name, plays }) => [String(plays).padStart(5), name]))}` : [],
      );
      const totals = `${heard.plays} plays of ${heard.distinctTracks} tracks, ${(heard.seconds / 3600).toFixed(1)} hours, ${heard.skips} skips`;
      show(command, heard, [totals, ...tables].join('\n\n'));
    });
}

async function tag(
  path: string,
  { cover, lyricsFile, ...tags }: { cover?: string | false; lyricsFile?: string },
  command: Command,
) {
  if (Object.keys(command.opts()).length === 0)
    throw new Error('Say what to change, such as --title. "tapeloft tag --help" lists all.');
  const client = await connect();
  const [id = ''] = await idsOf(client, [path]);
  const lyrics = lyricsFile && (await readFile(lyricsFile, 'utf8')).replace(/^\ufeff/, '');
  const body = {
    ...tags,
    lyrics,
    cover: cover === false ? null : cover ? await uploadCover(client, cover) : undefined,
  };
  await followAndReport(client, await client.call('PATCH /api/items/{id}', { params: { id }, body }), command);
}

async function uploadCover(client: Client, source: string) {
  const content = await contentOf(source);
  const { files } = await client.call('POST /api/uploads', { body: { files: [content] } });
  await uploadParts(source, files[0]?.parts ?? []);
  return content;
}
