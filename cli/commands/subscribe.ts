import type { Command } from 'commander';
import type { JobView } from '../../events/job.ts';
import { type Answer, type Client, connect, readList } from '../client.ts';
import { follow, followAndReport, verdictOf } from '../follow.ts';
import { idsOf, named } from '../ids.ts';
import { columns, formatSeconds, show, wantsJson } from '../output.ts';
import { ownTimeZone, type RuleFlags, ruleFlags, rulesIn, withFlags } from '../rules.ts';

type Options = RuleFlags & { name?: string; playlist?: string; folder?: string; preview?: boolean; wait?: boolean };

export const listSubscriptions = (client: Client) =>
  readList((query) => client.call('GET /api/subscriptions', { query }));

export const findSubscription = async (client: Client, wanted: string) =>
  named((await listSubscriptions(client)).items, wanted, 'subscription', ({ name, title }) => [name, title]);

export const countsOf = (counts: Record<string, number>) =>
  Object.entries(counts)
    .map(([status, count]) => `${count} ${status}`)
    .join(', ') || 'no episodes';

type Shown = Pick<Answer<'GET /api/episodes/{id}'>, 'status' | 'reason' | 'duration'> & {
  title?: string;
  publishedAt?: string;
};

export const episodeCells = ({ publishedAt, duration, status, reason, title }: Shown) => [
  publishedAt?.slice(0, 10) ?? '',
  duration ? formatSeconds(duration) : '',
  reason ? `${status} (${reason})` : status,
  title ?? '',
];

export function subscribeCommands(program: Command) {
  const subscribe = program
    .command('subscribe')
    .description('make a private podcast feed of a podcast, channel or playlist')
    .argument('[url]', 'without one, a manual feed to send things to')
    .option('--playlist <id>', 'make the feed of one of your playlists')
    .option('--folder <path>', 'make the feed of a folder of your library')
    .option('--name <name>', 'a short name to call it by')
    .option('--preview', 'show what it would fetch, and save nothing')
    .option('--wait', 'follow the first refresh');
  withFlags(subscribe, ruleFlags).action(
    async (url: string | undefined, { playlist, preview, wait, ...flags }: Options, command: Command) => {
      const client = await connect();
      const body = { url, playlistId: playlist, timeZone: ownTimeZone(), ...(await rulesIn(client, flags)) };
      if (preview)
        return showPreview(
          await follow(client, await client.call('POST /api/subscriptions/preview', { body }), command),
          command,
        );

      const made = await client.call('POST /api/subscriptions', { body });
      show(command, made, `Subscribed as ${made.id}. Give this address to your podcast app:\n${made.feedUrl}`);
      if (!wait || !made.jobId) return;
      const job = await client.call('GET /api/jobs/{id}', { params: { id: made.jobId } });
      if (!wantsJson(command)) await followAndReport(client, job, command);
      else if ((await follow(client, job, command)).status !== 'completed') process.exitCode = 1;
    },
  );

  program
    .command('send')
    .description('send links, or recordings of your library, to a manual feed')
    .argument('<subscription>', 'its id, name or title')
    .argument('<what...>', 'links, paths or item ids')
    .option('--no-wait', "print the job's id and return")
    .action(async (wanted: string, things: string[], { wait }: { wait: boolean }, command: Command) => {
      const client = await connect();
      const { urls = [], held = [] } = Object.groupBy(things, (text) => (/^https?:\/\//i.test(text) ? 'urls' : 'held'));
      const { id } = await findSubscription(client, wanted);
      const body = { urls, itemIds: await idsOf(client, held) };
      const job = await client.call('POST /api/subscriptions/{id}/episodes', { params: { id }, body });
      if (wait) await followAndReport(client, job, command);
      else show(command, job, job.id);
    });
}

function showPreview(job: JobView, command: Command) {
  if (job.status !== 'completed') process.exitCode = 1;
  if (!job.preview) return show(command, job, verdictOf(job));
  const { title = 'Untitled', counts, episodes } = job.preview;
  show(command, job.preview, `${columns(episodes.map(episodeCells))}\n${title}: ${countsOf(counts)}`);
}
