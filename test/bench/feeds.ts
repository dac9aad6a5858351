// What a large podcast costs when nothing has happened, and what serving its feed does.
import { setTimeout as sleep } from 'node:timers/promises';
import pMap from 'p-map';
import { openItems } from '../../shared/library/items.ts';
import { openRows } from '../../shared/library/rows.ts';
import { until } from '../support/until.ts';
import { median, seconds, spread, verdict } from './figures.ts';

const notes = `<description>${'&lt;p&gt;What this episode is about, at the usual length.&lt;/p&gt;'.repeat(15)}</description>`;

export async function measureFeeds(stack, site, rounds) {
  // Loaded here, since it makes a recording in the benchmark's folder.
  const { daysAgo, podcastOn, rssOf, subscribed } = await import('../support/podcast.ts');
  const user = stack.admin;
  const tableCalls = (from, operations) =>
    stack
      .calls()
      .slice(from)
      .filter(({ caller, operation }) => caller !== 'runtime' && operations.includes(operation));
  const writesSince = (from) => tableCalls(from, ['PutItem', 'DeleteItem']);

  /** Waits until nothing has been written for longer than any chore is put off. */
  async function quiet() {
    for (let from; from === undefined || writesSince(from).length > 0; await sleep(35_000)) from = stack.calls().length;
  }

  /** One episode is really downloaded. The others get rows like its own, which would take an hour otherwise. */
  async function downloaded(count) {
    const podcast = podcastOn(site);
    const { url } = podcast.add('Episode 0', 0, { more: notes });
    for (let age = 1; age < count; age++)
      podcast.items.push({ title: `Episode ${age}`, url: `${url}?${age}`, date: daysAgo(age), more: notes });
    const startedAt = performance.now();
    const feed = await subscribed(user, { url: podcast.url, schedule: 'manual', download: 'picked' });
    const listing = (performance.now() - startedAt) / 1000;
    const [first, ...others] = await feed.episodes();
    await user.ended((await user.post(`/api/episodes/${first.id}/download`)).job);
    const [rows, items] = [openRows(stack.table()), openItems(stack.table())];
    const item = await items.get(user, first.id);
    async function copy({ id }) {
      await rows.amend(user, 'EPISODE', id, (row) => ({
        ...row,
        status: 'queued',
        reason: undefined,
        pickedAt: row.sortAt,
      }));
      await items.put(user, { ...item, id, path: `Podcasts/${id}.mp3`, updatedAt: Date.now() });
      await rows.amend(user, 'EPISODE', id, (row) => ({ ...row, status: 'downloaded', itemId: id, size: item.size }));
    }
    await pMap(others, copy, { concurrency: 8 });
    await until(async () => (await feed.read()).counts.downloaded === count);
    return { podcast, feed, listing };
  }

  const [small, large] = [await downloaded(50), await downloaded(5000)];
  console.log(`       The first refresh lists 5,000 episodes in ${large.listing.toFixed(1)} s.`);
  await quiet();

  const { podcast, feed } = large;
  const whole = (_, response) => response.end(rssOf(podcast.items));
  for (const [how, serve] of [
    ['304', podcast.serve],
    ['the whole feed', whole],
  ]) {
    podcast.serve = serve;
    // The first time, the source's ETag is seen to have gone.
    await feed.refresh();
    const [times, writes] = [[], []];
    const downloadsBefore = podcast.downloads();
    for (let round = 0; round < rounds; round++) {
      const from = stack.calls().length;
      times.push(await seconds(feed.refresh));
      await sleep(3000);
      writes.push(writesSince(from).length);
    }
    const downloads = podcast.downloads() - downloadsBefore;
    verdict(
      `refresh of 5,000 unchanged episodes, answered with ${how}: ${spread(times, 2)} s, ${downloads} downloads, ${spread(writes, 0)} writes; target 0 and 5`,
      downloads === 0 && Math.max(...writes) <= 5,
    );
  }

  async function serving({ feed }) {
    const [times, reads] = [[], []];
    let bytes;
    for (let round = 0; round < rounds * 3; round++) {
      const from = stack.calls().length;
      times.push(1000 * (await seconds(async () => (bytes = (await feed.xml()).length))));
      reads.push(tableCalls(from, ['GetItem', 'BatchGetItem', 'Query']).length);
    }
    return {
      reads: median(reads),
      text: `${spread(reads, 0)} table reads and ${spread(times, 0)} ms for ${(bytes / 1e6).toFixed(1)} MB`,
    };
  }
  const [few, many] = [await serving(small), await serving(large)];
  verdict(`serving 5,000 episodes: ${many.text}; 50: ${few.text}; target the same reads`, many.reads === few.reads);
}
