import { spawnSync } from 'node:child_process';
import { hash, randomUUID } from 'node:crypto';
import { readFeed } from '../../shared/sources/podcast/feed.ts';
import { recording, run } from './media.ts';

export const shortMp3 = await recording('mp3', { seconds: 1 });

const day = 86_400_000;
export const daysAgo = (days) => new Date(Math.floor((Date.now() - days * day) / 1000) * 1000);

export const rssOf = (items, channel = '<title>Loopback Radio</title>') => `<?xml version="1.0" encoding="UTF-8"?>
<rss version="2.0" xmlns:itunes="http://www.itunes.com/dtds/podcast-1.0.dtd" xmlns:atom="http://www.w3.org/2005/Atom"
  xmlns:podcast="https://podcastindex.org/namespace/1.0"><channel>${channel}${items.map(itemOf).join('\n')}</channel></rss>`;

const itemOf = ({ title, guid = title, url, date, more = '' }) =>
  `<item><title>${title}</title><guid isPermaLink="false">${guid}</guid><enclosure url="${url}" type="audio/mpeg" length="0"/>
  ${date ? `<pubDate>${date.toUTCString()}</pubDate>` : ''}${more}</item>`;

/** A podcast on the site, which honours conditional requests. A test may change `items` and `channel` as it goes. */
export function podcastOn(site, ages = {}) {
  const folder = `/${randomUUID()}`;
  const podcast = {
    folder,
    items: [],
    channel: undefined,
    /** Publishes an episode that is some days old. */
    add(title, age, { bytes = shortMp3, ...more } = {}) {
      const item = { title, date: daysAgo(age), url: site.file(`${folder}/${title}.mp3`, bytes), ...more };
      podcast.items.unshift(item);
      return item;
    },
    downloads: () => site.requests.filter(({ path }) => path.startsWith(folder) && path.endsWith('.mp3')).length,
    serve(request, response) {
      const xml = rssOf(podcast.items, podcast.channel);
      const etag = `"${hash('md5', xml)}"`;
      if (request.headers['if-none-match'] === etag) response.writeHead(304).end();
      else response.writeHead(200, { etag, 'content-type': 'application/rss+xml' }).end(xml);
    },
    url: site.on(`${folder}/feed`, (request, response) => podcast.serve(request, response)),
  };
  for (const [title, age] of Object.entries(ages)) podcast.add(title, age);
  return podcast;
}

/** A subscription of a user's, once its first refresh has ended. */
export async function subscribed(user, body) {
  const subscription = await user.post('/api/subscriptions', body);
  return follower(user, subscription, await user.ended({ id: subscription.jobId }));
}

export function follower(user, subscription, firstJob) {
  const path = `/api/subscriptions/${subscription.id}`;
  const episodes = () => user.list(`/api/episodes?subscriptionId=${subscription.id}`);
  const xml = async () => (await fetch(subscription.feedUrl)).text();
  const entries = async () => readFeed(await xml(), subscription.feedUrl).entries.map(({ facts }) => facts);
  return {
    ...subscription,
    ...{ path, firstJob, episodes, xml, entries },
    read: () => user.get(path),
    refresh: async () => user.ended(await user.post(`${path}/refresh`)),
    edit: async (patch) => user.ended({ id: (await user.patch(path, patch)).jobId }),
    episode: async (title) => (await episodes()).find((episode) => episode.title === title),
    /** The titles in the feed, as an app would list them. */
    titles: async () => (await entries()).map(({ title }) => title),
    states: async () =>
      Object.fromEntries(
        (await episodes()).map(({ title, status, reason }) => [title, reason ? `${status} ${reason}` : status]),
      ),
  };
}

export const bytesAt = async (url) => Buffer.from(await (await fetch(url)).arrayBuffer());

/** The Python that has gPodder's parser, if there is one. */
export const gpodderPython = ['python3', '/usr/bin/python3'].find(
  (python) => spawnSync(python, ['-c', 'import podcastparser']).status === 0,
);

const parseEach = `
import json, sys, urllib.request, podcastparser
def parse(url):
    try:
        return podcastparser.parse(url, urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url))
    except Exception:
        return None
print(json.dumps([parse(url) for url in sys.argv[1:]]))`;

/** What gPodder's parser makes of each feed: `null` for one that it cannot read. */
export const gpodder = async (...urls) =>
  JSON.parse((await run(gpodderPython, ['-c', parseEach, ...urls], { env: { ...process.env, TZ: 'UTC' } })).stdout);
