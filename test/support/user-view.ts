import { hash } from 'node:crypto';

/** All that a user can see, without the host and what belongs to jobs, which are not exported. */
export async function viewOf(stack, caller) {
  const lists = [
    'items',
    'tracks',
    'albums',
    'artists',
    'playlists',
    'subscriptions',
    'episodes',
    'files',
    'shares',
    'stations',
    'webhooks',
    'source-accounts',
    'app-passwords',
    'grants',
    'libraries',
    'queue/tracks',
    'providers',
    'matches',
    'services',
  ];
  const view = Object.fromEntries(
    await Promise.all(lists.map(async (name) => [name, await caller.list(`/api/${name}`)])),
  );
  for (const name of ['me/usage', 'preferences', 'wrapped', 'provider-settings', 'workers'])
    view[name] = await caller.get(`/api/${name}`);
  view.entries = await caller.list(`/api/playlists/${view.playlists[0].id}/tracks`);
  view.reports = await Promise.all(view.matches.map(({ id }) => caller.list(`/api/matches/${id}/entries`)));
  view.outside = (await caller.get('/api/search?q=only')).tracks.map(({ id }) => id);
  view.feed = await (await fetch(view.subscriptions[0].feedUrl)).text();
  view.hashes = await Promise.all(
    view.items
      .flatMap(({ path, sidecars }) => [path, ...sidecars])
      .map(async (path) => hash('sha256', await caller.fileBytes(path))),
  );
  view.avatar = await caller.bytesAt('/api/me/avatar');
  return JSON.parse(
    JSON.stringify(view, (name, value) => (name === 'jobId' ? undefined : value)).replaceAll(stack.url, ''),
  );
}
