import { type Command, Option } from 'commander';
import { EpisodeStatus } from '../../events/episode.ts';
import { type Answer, type Client, connect, readList } from '../client.ts';
import { followAndReport } from '../follow.ts';
import { columns, show, wholeNumber } from '../output.ts';
import { episodeCells, findSubscription } from './subscribe.ts';

type Changed = Answer<'PATCH /api/episodes/{id}'>;

const changes: [
  name: string,
  description: string,
  call: (client: Client, params: { id: string }) => Promise<Changed>,
][] = [
  [
    'download',
    'download it whatever the rules say',
    (client, params) => client.call('POST /api/episodes/{id}/download', { params }),
  ],
  [
    'requeue',
    'hand one in error, or a skipped one, back to the rules',
    (client, params) => client.call('POST /api/episodes/{id}/requeue', { params }),
  ],
  ['skip', 'set it aside', (client, params) => client.call('POST /api/episodes/{id}/skip', { params })],
  [
    'pin',
    'download it and keep it',
    (client, params) => client.call('PATCH /api/episodes/{id}', { params, body: { pinned: true } }),
  ],
  [
    'unpin',
    'leave it to the rules again',
    (client, params) => client.call('PATCH /api/episodes/{id}', { params, body: { pinned: false } }),
  ],
];

const rowsOf = (episode: Changed) => {
  const cells = episodeCells(episode);
  const remarks = [episode.pinned && '[pinned]', episode.message && `(${episode.message})`];
  return [episode.id, ...cells.slice(0, -1), [cells.at(-1), ...remarks].filter(Boolean).join(' ')];
};

export function episodeCommands(program: Command) {
  const group = program.command('episodes').description('list and manage episodes');

  group
    .command('list', { isDefault: true })
    .description('list episodes, newest first')
    .argument('[subscription]', 'its id, name or title')
    .addOption(new Option('--status <status>').choices(EpisodeStatus.options))
    .option('--limit <number>', 'how many to list', wholeNumber, 50)
    .action(
      async (
        wanted: string | undefined,
        { status, limit }: { status?: EpisodeStatus; limit: number },
        command: Command,
      ) => {
        const client = await connect();
        const subscriptionId = wanted && (await findSubscription(client, wanted)).id;
        const list = await readList(
          (paging) => client.call('GET /api/episodes', { query: { ...paging, subscriptionId, status } }),
          limit,
        );
        show(
          command,
          list,
          (columns(list.items.map(rowsOf)) || 'No episodes.') + (list.next ? '\nThere are more: raise --limit.' : ''),
        );
      },
    );

  const about = (
    name: string,
    description: string,
    act: (client: Client, id: string, command: Command) => Promise<unknown>,
  ) =>
    group
      .command(name)
      .description(description)
      .argument('<id>')
      .action(async (id: string, _options, command: Command) => void (await act(await connect(), id, command)));

  for (const [name, description, call] of changes) {
    about(name, description, async (client, id, command) => {
      const episode = await call(client, { id });
      return episode.job
        ? followAndReport(client, episode.job, command)
        : show(command, episode, columns([rowsOf(episode)]));
    });
  }

  about('refresh', 'ask the source for its title, notes, picture and transcripts again', async (client, id, command) =>
    followAndReport(client, await client.call('POST /api/episodes/{id}/refresh', { params: { id } }), command),
  );

  about('rm', 'delete its file; no refresh brings it back', async (client, id, command) => {
    await client.call('DELETE /api/episodes/{id}', { params: { id } });
    show(command, { id, deleted: true }, `Deleted episode ${id}`);
  });
}
