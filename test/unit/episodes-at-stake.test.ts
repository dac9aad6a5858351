import { expect, it } from 'vitest';
import { applyChanges } from '../../shared/catalog/apply.ts';
import { openCatalog } from '../../shared/catalog/catalog.ts';
import { sql } from '../../shared/catalog/database.ts';
import { episodesAtStake, judge } from '../../shared/subscriptions/settle.ts';

const subscription = { id: 'show', rules: { keepLast: 2 } };

/** Newest first, with 50 archived ones behind. An episode's id is its place. */
function catalogWith(...statuses) {
  const catalog = openCatalog({ id: 'owner' }, ':memory:');
  const changes = [...statuses, ...Array(50).fill('archived')].map((status, place) => {
    const stamp = { id: String(place), revision: 1, updatedAt: 0 };
    return { kind: 'EPISODE', stamp, row: { ...stamp, subscriptionId: 'show', status, size: 1, sortAt: 1000 - place } };
  });
  applyChanges(catalog, changes);
  return catalog;
}

it.each([
  ['none while there is room', ['downloaded', 'queued', 'downloaded'], 0],
  ['the stored ones when one is pushed out', ['downloaded', 'queued', 'downloaded', 'downloaded'], 3],
  ['all after the last download', ['downloaded', 'downloaded'], 52],
  ['all after a failure', ['error', 'queued'], 52],
])('settles %s', (_name, statuses, count) => {
  expect(episodesAtStake(catalogWith(...statuses), subscription, '0')).toHaveLength(count);
});

it('judges and prunes for a download without a look at the episodes behind', () => {
  const catalog = catalogWith('downloaded', 'queued', 'downloaded', 'downloaded');
  const steps = [];
  function all(query) {
    steps.push(...catalog.db.all(sql`EXPLAIN QUERY PLAN ${query}`).map(({ detail }) => detail));
    return catalog.db.all(query);
  }
  const watched = { ...catalog, db: { ...catalog.db, all } };
  expect(judge(watched, subscription, { id: '1', status: 'queued', sortAt: 999 }).status).toBe('queued');
  episodesAtStake(watched, subscription, '0');

  const reads = steps.filter((step) => /^(SCAN|SEARCH) (e|episodes)\b/.test(step));
  expect(reads).not.toEqual([]);
  for (const step of reads) expect(step).toMatch(/\((id=|subscriptionId=\? AND (status=|rankedAt>))/);
});
