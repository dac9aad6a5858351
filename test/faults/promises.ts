// The promises of docs/guarantees.md, checked from the stores themselves and with none of the checkup's code.

import { hash } from 'node:crypto';
import { hasEnded } from '../../events/job.ts';
import { itemIdFor } from '../../shared/library/item.ts';
import { urlKey } from '../../shared/sources/link.ts';
import { readFeed } from '../../shared/sources/podcast/feed.ts';
import { allObjects, allRows } from '../support/household.ts';

const differences = (what, expected, found) => [
  ...[...new Set(expected).difference(new Set(found))].map((each) => `${what} lacks ${each}`),
  ...[...new Set(found).difference(new Set(expected))].map((each) => `${what} has ${each} too many`),
];
const filesOf = (item) => [item, ...item.sidecars];

function lineageOf({ work, parent }, jobs) {
  const { status = 'gone', family } = jobs.find(({ id }) => id === parent?.id) ?? {};
  const whose = family?.id === parent?.familyId ? `of a ${status} parent` : 'of a family that no parent has';
  return parent ? `${work.kind}, child ${parent.index} in round ${parent.round} ${whose}` : work.kind;
}

/** Returns what is `broken`, and apart from that what is `leftOver` for a sweep to take. */
export async function checkPromises(stack, told, endings) {
  const [rows, objects] = [await allRows(stack), await allObjects(stack)];
  const rowsIn = (partition, prefix = '') =>
    rows.filter(({ pk, sk, isDeleted }) => pk.startsWith(partition) && sk.startsWith(prefix) && !isDeleted);
  const [jobs, items] = [rowsIn('JOBS#'), rowsIn('LIBRARY#', 'ITEM#')];
  const itemIds = new Set(items.map(({ id }) => id));
  const [broken, leftOver] = [[], []];

  const listed = jobs.filter(({ listedAs }) => listedAs);
  for (const id of told.jobs.keys()) if (!listed.some((job) => job.id === id)) broken.push(`Job ${id} is gone`);
  for (const job of listed) {
    const times = endings.get(job.id)?.size ?? 0;
    // A child is left waiting by a lost record of its parent's cancel, or by a death before its parent has counted it.
    if (!hasEnded(job))
      (job.parent ? leftOver : broken).push(`Job ${job.id} is ${job.status}: ${lineageOf(job, jobs)}`);
    else if (times !== 1) broken.push(`Job ${job.id} has ended ${times} times`);
    const isLost = (id) => !itemIds.has(id) && !told.deletedItems.has(id);
    if (['fetch', 'import'].includes(job.work.kind) && job.itemIds.some(isLost))
      broken.push(`Job ${job.id} has lost an item`);
    // Its user may delete the item between the attempt that wrote it and the one that ends the job.
    const isEmpty = job.work.kind === 'fetch' && job.status === 'completed' && job.itemIds.length === 0;
    if (isEmpty && !told.deletedItems.has(itemIdFor({ id: job.ownerId }, urlKey(job.work.link.url))))
      broken.push(`Job ${job.id} made no item: ${job.message}`);
  }
  for (const id of itemIds.intersection(told.deletedItems)) broken.push(`Item ${id} is back from its deletion`);

  const named = new Set(
    [...items.flatMap(filesOf), ...rowsIn('SUBSCRIPTIONS#').flatMap(({ artwork }) => artwork ?? [])].map(
      ({ objectKey }) => objectKey,
    ),
  );
  for (const key of objects.keys())
    if (/^(media|art)\//.test(key) && !named.has(key)) leftOver.push(`${key} is an orphan`);

  for (const [user, feed] of told.feeds) {
    const own = items.filter(({ pk }) => pk.endsWith(user.id));
    const files = own.flatMap(filesOf);
    for (const { path, objectKey, size } of files)
      if (objects.get(objectKey) !== size) broken.push(`${path} has ${objects.get(objectKey)} of ${size} bytes`);
    for (const { id, path, contentHash } of own) {
      const bytes = await user.bytesAt(`/api/items/${id}/download`).catch(() => '');
      if (hash('sha256', bytes) !== contentHash) broken.push(`${path} is not what was stored`);
    }

    // Each imported folder came with a cover, which stays for as long as one of its tracks does.
    const covered = new Set(files.flatMap(({ path }) => /^(n\d+)\/cover/.exec(path)?.[1] ?? []));
    for (const folder of new Set(own.flatMap(({ path }) => /^(n\d+)\/[ab]\./.exec(path)?.[1] ?? [])))
      if (!covered.has(folder)) broken.push(`${folder} has lost its cover`);

    const held = [...new Set(files.map(({ objectKey }) => objectKey))].reduce((sum, key) => sum + objects.get(key), 0);
    const { storageBytes: counted } = await user.get('/api/me/usage');
    if (counted !== held) broken.push(`${user.username} is counted with ${counted} bytes, and holds ${held}`);

    const music = own.filter(({ subscriptionId }) => !subscriptionId).map(({ id }) => id);
    broken.push(
      ...differences(
        'The catalog',
        music,
        (await user.list('/api/tracks')).map(({ id }) => id),
      ),
    );
    const { entries } = readFeed(await (await fetch(feed.feedUrl)).text(), feed.feedUrl);
    const episodes = own.filter(({ subscriptionId }) => subscriptionId).map(({ tags }) => tags.title);
    broken.push(
      ...differences(
        'The feed',
        episodes,
        entries.map(({ facts }) => facts.title),
      ),
    );
    leftOver.push(
      ...differences(
        'The tree',
        files.map(({ path }) => path),
        rowsIn(`TREE#${user.id}`).map(({ path }) => path),
      ),
    );
  }
  return { broken, leftOver, jobs: listed };
}
