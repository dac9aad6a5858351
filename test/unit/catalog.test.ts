import fc from 'fast-check';
import { expect, it } from 'vitest';
import { listAlbums, listDecades, listGenres } from '../../shared/catalog/albums.ts';
import { applyChanges } from '../../shared/catalog/apply.ts';
import { listArtists } from '../../shared/catalog/artists.ts';
import { openCatalog } from '../../shared/catalog/catalog.ts';
import { sql } from '../../shared/catalog/database.ts';
import { listPlaylists, playlistTracks } from '../../shared/catalog/playlists.ts';
import { searchAlbums, searchArtists, searchPlaylists, searchTracks } from '../../shared/catalog/search.ts';
import { findTrack, listTracks } from '../../shared/catalog/tracks.ts';
import { derivedId } from '../../shared/ids.ts';
import { packIds } from '../../shared/library/packed-ids.ts';
import { runsAll } from '../support/tiers.ts';

const owner = { id: 'owner' };
const oneOf = (...values) => fc.constantFrom(...values);
// Few values, so that tracks meet in albums, artists, genres and folders, and part again.
const trackId = oneOf(...[1, 2, 3, 4, 5].map((number) => derivedId(number)));
const name = oneOf(undefined, 'Abba', 'ABBA', 'Björk');

const rowsOf = {
  ITEM: fc.record({
    path: oneOf('a.mp3', 'A/b.mp3', 'a/c.mp3', 'A/B/d.mp3', 'A/CD 1/e.mp3', 'C/B/f.mp3'),
    sidecars: fc.constant([]),
    chapters: fc.constant([]),
    objectKey: oneOf('first', 'second'),
    coverId: oneOf(undefined, 'red', 'blue'),
    duration: oneOf(1.1, 2.2),
    createdAt: fc.nat(3),
    tags: fc.record({
      title: name,
      artist: name,
      album: name,
      albumArtist: name,
      date: oneOf(undefined, '1999', '2001'),
      genres: fc.subarray(['Pop', 'pop', 'Rock']),
      compilation: fc.boolean(),
    }),
  }),
  MARK: fc.record({ starredAt: oneOf(undefined, 5), rating: oneOf(undefined, 1, 5) }),
  PLAY: fc.record({ trackId, at: fc.nat(5), seconds: fc.nat(5), isSkip: fc.boolean() }),
  PLAYLIST: fc.record({ name: oneOf('Abba', 'Mix'), entries: fc.array(trackId).map(packIds), createdAt: fc.nat(3) }),
  SOUND: fc.record({ objectKey: oneOf('first', 'second'), trackGain: oneOf(undefined, -3) }),
};
const write = fc.oneof(
  ...Object.entries(rowsOf).map(([kind, row]) => ({
    weight: kind === 'ITEM' ? 4 : 1,
    arbitrary: fc.record({ kind: oneOf(kind), id: trackId, fields: fc.option(row) }),
  })),
);

/** Plays writes as the table would, and returns each change and what stands at the end. */
function play(writes) {
  const table = new Map();
  const changes = writes.map(({ kind, id, fields }) => {
    const stamp = { id, revision: (table.get(kind + id)?.stamp.revision ?? 0) + 1, updatedAt: 0 };
    table.set(kind + id, { kind, stamp, row: fields ? { ...fields, ...stamp } : undefined });
    return table.get(kind + id);
  });
  return { changes, standing: [...table.values()].filter(({ row }) => row) };
}

function contentsOf(catalog) {
  const search = (query) =>
    [searchTracks, searchAlbums, searchArtists, searchPlaylists].map((find) => find(catalog, query, { limit: 99 }));
  return {
    tracks: listTracks(catalog, {}, 'album'),
    albums: listAlbums(catalog, {}, 'name'),
    artists: listArtists(catalog, {}),
    groups: [listGenres(catalog), listDecades(catalog), catalog.db.all(sql`SELECT * FROM folders ORDER BY id`)],
    playlists: listPlaylists(catalog).map((playlist) => [playlist, playlistTracks(catalog, playlist)]),
    unanalysed: catalog.db.all(sql`SELECT id FROM tracks WHERE NOT isAnalysed ORDER BY id`),
    found: ['ab', 'bjork', 'various'].map(search),
  };
}

function built(batches) {
  const catalog = openCatalog(owner, ':memory:');
  for (const batch of batches) applyChanges(catalog, batch);
  const contents = contentsOf(catalog);
  catalog.db.close();
  return contents;
}

it('equals the table, whatever the order of the changes and however often they come', () => {
  const history = fc.array(write, { minLength: 1, maxLength: 40, size: 'max' }).map(play);
  const deliveries = history.chain(({ changes, standing }) =>
    fc.record({
      standing: fc.constant(standing),
      delivered: fc
        .subarray(changes)
        .chain((repeats) =>
          fc.shuffledSubarray([...changes, ...repeats], { minLength: changes.length + repeats.length }),
        ),
      batchSize: fc.integer({ min: 1, max: 6 }),
    }),
  );
  fc.assert(
    fc.property(deliveries, ({ standing, delivered, batchSize }) => {
      const contents = built(Map.groupBy(delivered, (_, index) => Math.floor(index / batchSize)).values());
      expect(contents).toEqual(built([standing]));

      const rowsIn = (kind) => standing.filter((changed) => changed.kind === kind).map(({ row }) => row);
      const asInTable = rowsIn('ITEM').map(({ id, path }) => ({
        id,
        path,
        rating: rowsIn('MARK').find((mark) => mark.id === id)?.rating ?? null,
        playCount: rowsIn('PLAY').filter((play) => play.trackId === id && !play.isSkip).length,
      }));
      const byId = (a, b) => a.id.localeCompare(b.id);
      expect(contents.tracks.toSorted(byId)).toMatchObject(asInTable.sort(byId));
      expect(contents.albums.reduce((sum, { trackCount }) => sum + trackCount, 0)).toBe(asInTable.length);
    }),
    { seed: 1, numRuns: runsAll ? 300 : 50 },
  );
});

const itemAt = (id, revision, updatedAt, title) => ({
  kind: 'ITEM',
  stamp: { id, revision, updatedAt },
  row: title && { id, path: 'a.mp3', createdAt: 0, tags: { title }, sidecars: [], chapters: [] },
});

it('takes a row that was made again after its tombstone had expired', () => {
  const catalog = openCatalog(owner, ':memory:');
  applyChanges(catalog, [itemAt('x', 7, 0), itemAt('x', 1, 100 * 86_400_000, 'Again'), itemAt('x', 7, 0)]);
  expect(findTrack(catalog, 'x').title).toBe('Again');
});

it('pages through more matches than it ranks without a gap or a repeat', () => {
  const catalog = openCatalog(owner, ':memory:');
  applyChanges(
    catalog,
    Array.from({ length: 700 }, (_, index) => itemAt(`id${index}`, 1, 0, `Song ${index}`)),
  );
  const pages = [0, 250, 500].flatMap((offset) => searchTracks(catalog, 'so', { limit: 250, offset }));
  expect([pages.length, new Set(pages.map(({ id }) => id)).size]).toEqual([700, 700]);
});
