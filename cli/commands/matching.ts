import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Command, Option } from 'commander';
import type { Answer, Client } from '../client.ts';
import { connect, readList } from '../client.ts';
import { follow, verdictOf } from '../follow.ts';
import { idsOf, named } from '../ids.ts';
import { columns, printable, show, wholeNumber } from '../output.ts';
import { smallFile } from '../small-file.ts';

type Match = Answer<'GET /api/matches/{id}'>;
type Entry = Answer<'GET /api/matches/{id}/entries'>['items'][number];

const formats = ['original', 'mp3', 'm4a', 'opus', 'flac'] as const;

interface Options {
  name?: string;
  format?: (typeof formats)[number];
  bitrate?: number;
  fallbackFormat?: (typeof formats)[number];
  fallbackBitrate?: number;
  syncHours?: number;
}

const nameOfSong = ({ artist, title }: Entry['sought']) => (artist ? `${artist} - ${title}` : title);
const countsOf = ({ counts }: Match) =>
  Object.entries(counts)
    .flatMap(([status, amount]) => (amount ? `${amount} ${status}` : []))
    .join(', ');
const percent = (confidence: number) => `${Math.floor(confidence * 100)}%`;

const rowsOf = ({ place, status, sought, match, candidates = [] }: Entry) => [
  [String(place + 1), status, match ? percent(match.confidence) : '', nameOfSong(sought)],
  ...candidates.map((each) => [
    '',
    '',
    percent(each.confidence),
    `  ${each.id}  ${nameOfSong(each)} (${each.provider ?? 'library'})`,
  ]),
];

const findMatch = async (client: Client, wanted: string) =>
  named((await client.call('GET /api/matches', {})).items, wanted, 'matched playlist', ({ name }) => [name]);

const entriesOf = async (client: Client, params: Match) =>
  (await readList((query) => client.call('GET /api/matches/{id}/entries', { params, query }))).items;

async function report(client: Client, params: Match, command: Command) {
  const [match, entries] = [await client.call('GET /api/matches/{id}', { params }), await entriesOf(client, params)];
  show(command, { ...match, entries }, `${columns(entries.flatMap(rowsOf))}\n"${match.name}": ${countsOf(match)}`);
}

async function followMatch(client: Client, match: Match, command: Command) {
  const job = await follow(
    client,
    await client.call('GET /api/jobs/{id}', { params: { id: match.jobId ?? '' } }),
    command,
  );
  // The playlist is put together a moment after its last entry has ended.
  const isComposing = async () =>
    job.status !== 'cancelled' && (await client.call('GET /api/matches/{id}', { params: match })).counts.waiting > 0;
  for (let tries = 0; tries < 120 && job.progress.unit === 'jobs' && (await isComposing()); tries++) await sleep(500);
  await report(client, match, command);
  if (job.status === 'completed') return;
  console.error(printable(verdictOf(job)));
  process.exitCode = 1;
}

export function matchingCommands(program: Command) {
  const matches = program.command('matches').description('playlists from elsewhere');

  matches
    .command('list', { isDefault: true })
    .description('list them')
    .action(async (_options, command: Command) => {
      const list = await (await connect()).call('GET /api/matches', {});
      show(command, list, columns(list.items.map((match) => [match.id, match.name, countsOf(match)])) || 'None yet.');
    });

  matches
    .command('add')
    .description('find the songs of a list, and make a playlist of them')
    .argument('<source>', 'a Spotify link, or a CSV, M3U, PLS, XSPF or text file')
    .option('--name <text>')
    .addOption(new Option('-f, --format <format>', 'of what is fetched').choices(formats))
    .option('-b, --bitrate <kbit/s>', '', wholeNumber)
    .addOption(
      new Option('--fallback-format <format>', 'for an entry that has failed at one provider').choices(formats),
    )
    .option('--fallback-bitrate <kbit/s>', '', wholeNumber)
    .option('--sync-hours <hours>', 'read the link again this often', wholeNumber)
    .action(
      async (
        source: string,
        { name, syncHours, format, bitrate, fallbackFormat, fallbackBitrate }: Options,
        command: Command,
      ) => {
        const client = await connect();
        const list = /^(https?:|spotify:|open\.spotify\.com)/i.test(source)
          ? { url: source }
          : { content: await smallFile(source), fileName: basename(source) };
        const qualities = {
          quality: { format, bitrate },
          fallbackQuality: { format: fallbackFormat, bitrate: fallbackBitrate },
        };
        await followMatch(
          client,
          await client.call('POST /api/matches', { body: { ...list, ...qualities, name, syncHours } }),
          command,
        );
      },
    );

  const about = (name: string, description: string) =>
    matches.command(name).description(description).argument('<playlist>', 'its name or id');

  about('show', 'print the report').action(async (wanted: string, _options, command: Command) => {
    const client = await connect();
    await report(client, await findMatch(client, wanted), command);
  });

  about('choose', 'settle an entry by hand')
    .argument('<number>', 'of the entry, in the report', wholeNumber)
    .argument('<track>', 'an id or a path, or "none" to leave it out')
    .action(async (wanted: string, number: number, track: string, _options, command: Command) => {
      const client = await connect();
      const params = await findMatch(client, wanted);
      const entry = (await entriesOf(client, params))[number - 1];
      if (!entry) throw new Error(`"${params.name}" has no entry ${number}.`);
      const [trackId = null] = track === 'none' ? [] : await idsOf(client, [track]);
      const match = await client.call('POST /api/matches/{id}/choices', {
        params,
        body: { entryId: entry.id, trackId },
      });
      show(command, match, `"${match.name}": ${countsOf(match)}`);
    });

  about('sync', 'read its link again, and look again for what was not found')
    .option('--sync-hours <hours>', 'and from now on this often; 0 for never', wholeNumber)
    .action(async (wanted: string, { syncHours }: Options, command: Command) => {
      const client = await connect();
      const params = await findMatch(client, wanted);
      if (syncHours !== undefined)
        await client.call('PATCH /api/matches/{id}', { params, body: { syncHours: syncHours || null } });
      await followMatch(client, await client.call('POST /api/matches/{id}/sync', { params }), command);
    });

  about('rm', 'forget its source and report; the playlist stays').action(
    async (wanted: string, _options, command: Command) => {
      const client = await connect();
      const params = await findMatch(client, wanted);
      await client.call('DELETE /api/matches/{id}', { params });
      show(command, { id: params.id, deleted: true }, `"${params.name}" is now a playlist like any other.`);
    },
  );
}
