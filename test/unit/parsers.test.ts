// Each reader that we wrote, on seeded mutations of a file that it knows: it reads them, or refuses them with a reason.

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { jellyfinDeviceIn, jellyfinTokenIn } from '../../functions/jellyfin-authorization.ts';
import { packIds, unpackIds } from '../../shared/library/packed-ids.ts';
import { parseLyrics, toLrc } from '../../shared/media/lyrics.ts';
import { oggPage, pageLength } from '../../shared/media/ogg.ts';
import { formatM3u, parseM3u } from '../../shared/playlists/m3u.ts';
import { readCookieFile, writeCookieFile } from '../../shared/source-accounts/cookie-file.ts';
import { parseDate } from '../../shared/sources/podcast/dates.ts';
import { readXml } from '../../shared/xml/read.ts';
import { element, text } from '../../shared/xml/write.ts';
import { isRefusal, readers } from '../support/readers.ts';
import { runsAll } from '../support/tiers.ts';

const seeded = { seed: 4747, numRuns: runsAll ? 3000 : 300 };
const holds = (...property) => fc.assert(fc.property(...property), seeded);

const awkward = fc.oneof(
  fc.constantFrom(
    ...['\0', '\r', '\n', '\t', '"', "'", '<', '&', '%', '\\', '\ufeff', '\ud800', '\u2028', '-1', '1e999'],
  ),
  fc.constantFrom(...['9'.repeat(30), '__proto__', 'constructor', '&#0;', '&#x110000;', '<![CDATA[', '%E0%A4%A', '*a']),
  fc.string({ unit: 'binary', maxLength: 4 }),
);

/** Cuts stretches out of a sample, and puts in awkward text or other stretches of it. */
function mutationsOf(sample) {
  const place = fc.nat(sample.length);
  const stretch = fc.tuple(place, fc.nat(40)).map(([at, length]) => sample.slice(at, at + length));
  const edits = fc.array(fc.tuple(place, fc.nat(8), fc.oneof(awkward, stretch)), { maxLength: 6 });
  return edits.map((all) => all.reduce((now, [at, cut, put]) => now.slice(0, at) + put + now.slice(at + cut), sample));
}

const numbersIn = (value) =>
  typeof value === 'number'
    ? [value]
    : value && typeof value === 'object'
      ? Object.values(value).flatMap(numbersIn)
      : [];

describe.each(Object.entries(readers))('%s', (_, { sample, read }) => {
  it('reads its sample, and reads or refuses every mutation of it', async () => {
    expect(await read(sample)).toBeDefined();
    async function readsOrRefuses(given) {
      try {
        expect(numbersIn(await read(given)).filter((number) => !Number.isFinite(number))).toEqual([]);
      } catch (error) {
        if (!isRefusal(error)) throw error;
      }
    }
    await fc.assert(fc.asyncProperty(mutationsOf(sample), readsOrRefuses), seeded);
  });
});

describe('what we write is read back as it was', () => {
  const words = fc.stringMatching(/^[a-zé日<>&"'#,;=%\]-]([a-zé日<>&"'#,;=% \]-]{0,20}[a-z])?$/);

  it('in XML', () =>
    holds(words, words, (label, inside) => {
      const [child] = readXml(element('root', {}, [text('child', inside, { label })]), ['root']).children;
      expect([child.attributes.label, child.text]).toEqual([label, inside]);
    }));

  it('in a playlist', () =>
    holds(
      words,
      fc.array(fc.record({ title: words, artist: words, duration: fc.integer({ min: 1, max: 1e5 }) })),
      (name, tracks) => {
        const file = formatM3u(
          name,
          tracks.map((track, index) => ({ ...track, location: `a/${index}.mp3` })),
        );
        const entries = tracks.map(({ title, artist, duration }, index) => ({
          location: `a/${index}.mp3`,
          label: `${artist} - ${title}`,
          seconds: duration,
        }));
        expect(parseM3u(Buffer.from(file))).toEqual({ name, entries });
      },
    ));

  it('in lyrics', () =>
    holds(fc.nat(2e6), words, (hundredths, line) => {
      const { lines } = parseLyrics(toLrc([{ timestamp: hundredths * 10, text: line }]));
      expect(lines).toEqual([{ start: hundredths / 100, text: line.replace(/ +/g, ' ') }]);
    }));

  it('in a cookie file', () => {
    const token = fc.stringMatching(/^[!-~]{1,12}$/);
    const fields = { domain: fc.constantFrom('a.example', '.b.example'), path: fc.constantFrom('/', '/a') };
    holds(fc.record({ ...fields, isSecure: fc.boolean(), expires: fc.nat(), name: token, value: token }), (cookie) => {
      expect(readCookieFile(writeCookieFile([cookie]))).toEqual([cookie]);
    });
  });

  it("in a feed's date", () =>
    holds(fc.integer({ min: 7e8, max: 1.7e9 }), fc.constantFrom('toUTCString', 'toISOString'), (seconds, form) => {
      expect(parseDate(new Date(seconds * 1000)[form]())).toBe(seconds * 1000);
    }));

  it("in a Jellyfin app's header", () =>
    holds(words, words, (token, name) => {
      const header = `MediaBrowser Device="${encodeURIComponent(name)}", Token="${encodeURIComponent(token)}"`;
      const said = { headers: new Map([['authorization', header]]), query: new Map() };
      expect([jellyfinTokenIn(said), jellyfinDeviceIn(said).name]).toEqual([token, name]);
    }));

  it('in an Ogg page, which is not taken for whole without its last byte', () =>
    holds(fc.array(fc.oneof(fc.nat(1000), fc.constantFrom(0, 255, 510)), { minLength: 1 }), (lengths) => {
      const page = oggPage({
        stream: 1,
        number: 2,
        position: 3,
        isLast: false,
        packets: lengths.map((n) => Buffer.alloc(n)),
      });
      expect([pageLength(page), pageLength(page.subarray(0, -1))]).toEqual([page.length, undefined]);
    }));

  it('in a list of ids', () =>
    holds(fc.array(fc.stringMatching(/^[0-9a-f]{32}$/)), (ids) => {
      expect(unpackIds(packIds(ids))).toEqual(ids);
    }));
});
