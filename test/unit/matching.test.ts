import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { confidenceOf, thresholds } from '../../shared/matching/confidence.ts';
import { readPlaylist } from '../../shared/matching/read-playlist.ts';
import { withEntryIds } from '../../shared/matching/sought.ts';
import { sampleFolder } from '../support/folders.ts';
import { scoreOn } from '../support/matching-set.ts';

it.each(['tuning', 'held-out'])(
  'is right in 98 of 100 that it takes, and takes 90 of 100 that can be found, in the %s set',
  (part) => {
    const { right, taken, findable } = scoreOn(part);
    expect(right / taken).toBeGreaterThanOrEqual(0.98);
    expect(right / findable).toBeGreaterThanOrEqual(0.9);
  },
);

it.each([
  ['Harbour Lights - 2011 Remaster', true],
  ['HARBOUR LIGHTS (feat. Gulls) [Official Video]', true],
  ['Harbour Lights (Live at the Pier)', false],
  ['Harbour Lights - Gulls Remix', false],
  ['Harbour Lights (Cover)', false],
  ['Harbour Lights Karaoke', false],
  ['Harbour Lights, Pt. 2', false],
])('takes %j for the original: %s', (title, isTaken) => {
  const [one, other] = [
    { title: 'Harbour Lights', artist: 'The Ferrymen' },
    { title, artist: 'Ferrymen' },
  ];
  expect(
    [confidenceOf(one, other), confidenceOf(other, one)].map((confidence) => confidence >= thresholds.sure),
  ).toEqual([isTaken, isTaken]);
});

it('gives a song the same entry in every list, and tells apart the recordings that share a name in one', () => {
  const idsOf = (...list) => withEntryIds(list).map(([id]) => id);
  const interlude = (duration) => ({ title: 'Interlude', artist: 'Ferrymen', duration });
  expect(idsOf({ ...interlude(31), title: 'INTERLUDE' })).toEqual(idsOf(interlude(30)));
  expect(
    new Set(idsOf(interlude(30), interlude(55), interlude(30), { title: 'カラス' }, { title: 'ガラス' })).size,
  ).toBe(4);
});

it('finds the one song behind a million blank lines', () => {
  const { entries } = readPlaylist(Buffer.from(`${'\n'.repeat(1e6)}Ferrymen - Undertow`));
  expect(entries).toEqual([{ artist: 'Ferrymen', title: 'Undertow' }]);
});

describe('a playlist file', () => {
  const songs = [
    { title: 'Déjà vu, über alles; "encore"', artist: 'Les Garçons Âgés', duration: 201 },
    { title: 'Café - Été à la plage', artist: 'Señor & Señora', duration: 95 },
  ];
  const label = ({ artist, title }) => `${artist} - ${title}`;
  const table = (separator, heading, row) =>
    [heading, ...songs.map(row)].map((cells) =>
      cells.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join(separator),
    );
  const exportify = (separator, heading) =>
    table(separator, heading, ({ title, artist, duration }) => [
      'spotify:track:x',
      title,
      '',
      artist,
      ...Array(8).fill(''),
      duration * 1000,
      '',
      '',
      '',
      '',
    ]);
  const heading = [
    'Track URI',
    'Track Name',
    'Artist URI(s)',
    'Artist Name(s)',
    ...Array(8).fill('Other'),
    'Track Duration (ms)',
    '',
    '',
    '',
    'ISRC',
  ];

  const kinds = {
    "Exportify's CSV": exportify(',', heading),
    'that with semicolons, below a title': ['sep=;', 'My songs;;', ...exportify(';', heading)],
    'that with tabs and a translated heading': exportify('\t', Array(17).fill('Spalte')),
    'another CSV': table('|', ['ARTIST', 'length', 'title'], ({ title, artist, duration }) => [
      artist,
      `${Math.floor(duration / 60)}:${duration % 60}`,
      title,
    ]),
    M3U: ['#EXTM3U', ...songs.flatMap((song) => [`#EXTINF:${song.duration},${label(song)}`, 'C:\\a.mp3'])],
    PLS: [
      '[Playlist]',
      ...songs
        .map((song, n) => [`File${n + 9}=a.mp3`, `title${n + 9} = ${label(song)}`, `Length${n + 9}=${song.duration}`])
        .toReversed()
        .flat(),
    ],
    XSPF: [
      '<?xml version="1.0" encoding="UTF-8"?><playlist xmlns="http://xspf.org/ns/0/"><trackList>',
      ...songs.map(
        ({ title, artist, duration }) =>
          `<track><title>${title}</title><creator>${artist.replace('&', '&amp;')}</creator><duration>${duration * 1000}</duration></track>`,
      ),
      '</trackList></playlist>',
    ],
    'a plain list': ['', ...songs.map((song, n) => `${n + 1}. ${label(song)}  `)],
  };
  const encodings = [
    (text) => Buffer.from(text),
    (text) => Buffer.from(`\ufeff${text.normalize('NFD')}`),
    (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    (text) => Buffer.from(text, 'utf16le').swap16(),
    (text) => Buffer.from(text, 'latin1'),
  ];

  it.each(Object.keys(kinds))('reads the same as %s in any encoding, with any line end', (kind) => {
    const expected = kind === 'a plain list' ? songs.map(({ duration: _, ...song }) => song) : songs;
    for (const encode of encodings)
      for (const end of ['\n', '\r\n', '\r'])
        expect(readPlaylist(encode(kinds[kind].join(end) + end)).entries).toEqual(expected);
  });

  it('names songs by their paths where there is nothing else', () => {
    expect(
      readPlaylist(Buffer.from('D:\\Music\\Ferrymen\\Crossings\\01 - First.mp3\nGulls - Second.flac')).entries,
    ).toEqual([
      { artist: 'Ferrymen', title: 'First' },
      { artist: 'Gulls', title: 'Second' },
    ]);
  });

  it.each([
    ['', 'lists no songs'],
    ['<html><p>A - B</p></html>', 'lists no songs'],
    ['Dear all,\nthe meeting\nis at noon', 'lists no songs'],
    ['A - B\n'.repeat(5001), '5000 is the limit'],
  ])('that is none, or too long, is refused (%#)', (text, why) => {
    expect(() => readPlaylist(Buffer.from(text))).toThrow(why);
  });

  const folder = sampleFolder('playlists');
  it.skipIf(!folder)('of another player is read', () => {
    const read = (name) => readPlaylist(readFileSync(join(folder, name))).entries;
    expect(read('clementine-test.xspf')).toEqual([{ title: 'Foo', artist: 'Bar', album: 'Baz', duration: 60 }]);
    expect(read('clementine-test.m3u')[0]).toMatchObject({ title: 'gravity', duration: 203 });
    expect(read('clementine-pls_somafm.pls')).toHaveLength(4);
  });
});
