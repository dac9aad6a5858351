import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { cliIn } from '../support/cli.ts';
import { newFolder, sampleFolder } from '../support/folders.ts';
import { inspect, picture, recording } from '../support/media.ts';
import { subsonicFor } from '../support/subsonic.ts';
import { startWorld } from '../support/world.ts';

const { stack } = await startWorld();
const cliOf = (user) => cliIn({ TAPELOFT_URL: stack.url, TAPELOFT_TOKEN: user.token });

describe('a folder', async () => {
  const user = await stack.newUser();
  const { tapeloft, json, folder: home } = cliOf(user);
  const music = newFolder();
  const mp3 = await recording('mp3', { seconds: 0.2 });
  const distinct = (number) => Buffer.concat([mp3, Buffer.from(`padding ${number}`)]);
  function write(path, bytes) {
    mkdirSync(dirname(join(music, path)), { recursive: true });
    writeFileSync(join(music, path), bytes);
  }
  for (let number = 1; number <= 120; number++)
    write(`Band/Long/${String(number).padStart(3, '0')} - Song ${number}.mp3`, distinct(number));
  write('Band/Long/Folder.JPG', await picture('64x64', 'jpg'));
  write('Band/Long/002 - Song 2.lrc', '[00:00.10]hello');
  write('Band/Long/notes.txt', 'not music');
  write('Band/Long/._001 - Song 1.mp3', 'a resource fork');
  write('Band/broken.mp3', 'not audio');
  write('Band/best.m3u', 'Long/120 - Song 120.mp3\r\nLong/001 - Song 1.mp3\r\nnowhere.mp3\r\n');
  symlinkSync(music, join(music, 'Band', 'loop'));
  symlinkSync('/nowhere', join(music, 'dangling.mp3'));

  it('comes in with cover, lyrics and playlist, and what cannot be read is named', async () => {
    const { code, stdout } = await tapeloft(['import', music]);
    expect(code).toBe(1);
    expect(stdout).toMatch(
      /Not imported: dangling\.mp3.*Not imported: Band\/broken\.mp3.*"best": 2 of 3.*nowhere\.mp3\n120 imported/s,
    );

    const tracks = await user.list('/api/tracks');
    expect([tracks.length, new Set(tracks.map(({ coverId }) => coverId)).size]).toEqual([120, 1]);
    expect(tracks[1]).toMatchObject({ title: 'Song 2', hasLyrics: true, coverId: expect.any(String) });
  });

  it("gives an album's cover to the folders of its discs", async () => {
    const other = await stack.newUser();
    write('.set/Album/CD 1/one.mp3', distinct('one'));
    write('.set/Album/cover.jpg', await picture('64x64', 'jpg'));
    await cliOf(other).tapeloft(['import', join(music, '.set')]);
    expect(await other.items()).toMatchObject([{ hasCover: true, sidecars: ['Album/cover.jpg'] }]);
  });

  it('is not sent again, wherever it has been moved since', async () => {
    await tapeloft(['mv', 'Band/Long', 'Elsewhere']);
    write('Band/broken.mp3', distinct(0));
    expect(await json('import', music)).toMatchObject({ imported: 1, held: 120, playlists: [{ trackCount: 2 }] });
    expect(await user.list('/api/playlists')).toHaveLength(1);
  });

  it('can be searched, tagged, listed, shared and opened to an app from the command line', async () => {
    const path = 'Elsewhere/007 - Song 7.mp3';
    writeFileSync(join(home, 'art.png'), await picture());
    expect(
      (await tapeloft(['tag', path, '--title', 'Zebra', '--genres', 'Jazz, Funk', '--cover', 'art.png'])).code,
    ).toBe(0);
    expect(await inspect(await user.fileBytes(path))).toMatchObject({
      tags: { title: 'Zebra', album: 'Long' },
      cover: { width: 640 },
    });
    const [{ id, genres }] = (await json('search', 'zeb')).tracks;
    expect(genres).toEqual(['Jazz', 'Funk']);

    const playlist = await json('playlists', 'create', 'Mine', path);
    await tapeloft(['playlists', 'add', playlist.id, id]);
    expect((await tapeloft(['playlists', 'show', playlist.id])).stdout.match(/Band - Zebra/g)).toHaveLength(2);
    expect(readFileSync((await json('playlists', 'export', playlist.id)).path, 'utf8')).toContain(path);

    const { url } = await json('shares', 'add', playlist.id, '--days', '1');
    expect(await (await fetch(url)).text()).toContain('Zebra');
    await tapeloft(['shares', 'rm', url]);
    expect((await json('shares')).items).toEqual([]);

    const { password } = await json('app-passwords', 'add', 'Phone');
    await subsonicFor(stack, { apiKey: password }).change('scrobble', { id });
    expect((await tapeloft(['wrapped'])).stdout).toMatch(/^1 plays? of 1 tracks?.*1 +Zebra/s);
  });
});

const samples = sampleFolder('audio');
const expectations = samples ? Object.entries(JSON.parse(readFileSync(join(samples, 'expected.json'), 'utf8'))) : [];

/** Where we differ from the libraries whose tests the expected values come from. */
const differences = {
  // They estimate the length from the size. It decodes to 3.74 seconds, and we count one frame less.
  'mutagen/silence-44-s-v1.mp3': { durationTolerance: 0.07 },
  // It has a moving picture, so it is kept as the video that it is.
  'antennapod/nero-chapters.m4a': { path: 'antennapod/nero-chapters.mp4' },
  // Untagged files are named from their path.
  ...Object.fromEntries(
    ['mp3', 'flac', 'm4a'].map((extension) => [`mediafile/empty.${extension}`, { title: 'empty', album: 'mediafile' }]),
  ),
};

describe.skipIf(!samples)('the real files', () => {
  let items;

  beforeAll(async () => {
    const user = await stack.newUser();
    expect(await cliOf(user).json('import', samples)).toMatchObject({ imported: expectations.length, problems: [] });
    items = await user.items();
  });

  it.each(expectations)('%s has the expected values', (name, upstream) => {
    const expected = { path: name, ...upstream, ...differences[name] };
    const item = items.find(({ path }) => path === expected.path);
    const found = {
      ...item,
      artists: item.artists.length > 0 ? item.artists : undefined,
      albumArtists: [item.albumArtist],
      hasPicture: item.hasCover,
      replayGainTrackDb: item.replayGain?.trackGain,
      chapterCount: item.chapters.length,
      chapters: item.chapters.map(({ start, title }) => ({ startMs: start * 1000, title })),
    };
    // An item has one cover, whatever the number of pictures in its file, which is stored as it came.
    const { asserted_in: _source, pictureCount, duration, durationTolerance = 0.05, ...values } = expected;
    for (const [field, value] of Object.entries(values)) expect(found[field] ?? null, field).toEqual(value ?? null);
    if (pictureCount) expect(item.hasCover).toBe(true);
    expect(Math.abs(item.duration - (duration ?? item.duration))).toBeLessThanOrEqual(durationTolerance);
    expect(item.duration).toBeGreaterThan(0);
  });
});
