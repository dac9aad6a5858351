import fc from 'fast-check';
import { expect, it } from 'vitest';
import { defaultNamingTemplate, namingTemplateProblem, pathFor } from '../../shared/library/naming.ts';
import { numbered, parsePath } from '../../shared/library/paths.ts';

const song = { title: 'Song', artist: 'Artist', album: 'Album', track: 1 };
const playlist = { title: 'Mix', index: 7 };

it.each([
  [{ tags: song }, 'Artist/Album/01 - Song'],
  [{ tags: song, playlist }, 'Artist/Album/01 - Song'],
  [{ tags: { ...song, track: undefined, albumArtist: 'Band' } }, 'Band/Album/Song'],
  [{ tags: { ...song, compilation: true } }, 'Various Artists/Album/01 - Song'],
  [{ tags: { title: 'Song', artist: 'Artist' }, playlist }, 'Mix/07 - Song'],
  [{ tags: { title: 'Song', artist: 'Artist' } }, 'Artist/Song/Song'],
  [
    { tags: { ...song, artist: 'AC/DC', album: 'CON', title: 'Why? A: "b" {album} [x] $&.' } },
    "AC-DC/CON_/01 - Why A - 'b' {album} [x] $&",
  ],
])('names %j', (named, path) => {
  expect(pathFor(defaultNamingTemplate, named)).toBe(path);
});

it('gives, for any tags, a path that the API takes back and a disk can hold', () => {
  const text = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 300 }),
    fc.string({ unit: fc.constantFrom('.', '/', '\\', ' ', 'İ', '\0', '日'), size: 'large' }),
  );
  const template = '{genre}/{artist}/{album}/{albumArtist}/{title}';
  fc.assert(
    fc.property(fc.record({ title: text, artist: text, album: text, genres: fc.tuple(text) }), (tags) => {
      const path = numbered(`${pathFor(template, { tags })}.pt-br.vtt`, 1000);
      expect(parsePath(path)).toBe(path);
      expect([1, 5]).toContain(path.split('/').length);
      for (const name of path.split('/')) expect(Buffer.byteLength(name)).toBeLessThan(255);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

it.each([
  ['{titel}', 'not a field'],
  ['{constructor}/{title}', 'not a field'],
  ['{artist/{title}', 'no partner'],
  ['[{artist}/{title}', 'no partner'],
  ['{artist}/{title}|{album}', 'needs a {title}'],
  ['a/b/c/d/e/{title}', 'levels deep'],
  ['../{title}', '..'],
])('finds what is wrong with %s', (template, problem) => {
  expect(namingTemplateProblem(template)).toContain(problem);
});
