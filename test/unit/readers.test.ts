import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { calendarIn } from '../../shared/listening/calendar.ts';
import { parseLyrics } from '../../shared/media/lyrics.ts';
import { parseM3u } from '../../shared/playlists/m3u.ts';
import { choose } from '../../shared/renditions/choice.ts';
import { tagsFromPath } from '../../shared/uploads/tags-from-path.ts';
import { sampleFolder } from '../support/folders.ts';

it.each([
  ['Artist/Album/01 - Title.mp3', { artist: 'Artist', album: 'Album', track: 1, title: 'Title' }],
  ['Album/Disc 2/07 Title.mp3', { album: 'Album', disc: 2, track: 7, title: 'Title' }],
  ['12. Title.flac', { track: 12, title: 'Title' }],
  ['99 Luftballons.mp3', { title: '99 Luftballons' }],
  ['1979.mp3', { title: '1979' }],
  ['3.14.mp3', { title: '3.14' }],
])('names the untagged %s', (path, tags) => {
  expect({ ...tagsFromPath(path), artists: undefined }).toEqual(tags);
});

it('reads lyrics without times as they are, brackets included', () => {
  expect(parseLyrics('[Chorus]\r\n\r\nla')).toEqual({
    isTimed: false,
    lines: [{ text: '[Chorus]' }, { text: '' }, { text: 'la' }],
  });
});

it.each([
  ['week', 0, '2026-03-22T23:00', '2026-03-29T22:00'],
  ['month', -3, '2025-11-30T23:00', '2025-12-31T23:00'],
  ['quarter', 0, '2025-12-31T23:00', '2026-03-31T22:00'],
  ['half', -1, '2025-06-30T22:00', '2025-12-31T23:00'],
  ['year', 0, '2025-12-31T23:00', '2026-12-31T23:00'],
])('bounds the %s at %d by midnights in Berlin, across a change of the clocks', (period, offset, from, to) => {
  const bounds = calendarIn('Europe/Berlin').boundsOf(period, offset, Date.parse('2026-03-29T21:30Z'));
  expect(bounds).toEqual({ from: Date.parse(`${from}Z`), to: Date.parse(`${to}Z`) });
});

it.each([
  [{}, undefined],
  [{ maxBitrate: 0 }, undefined],
  [{ format: 'mp3', maxBitrate: 320 }, undefined],
  [{ maxBitrate: 150 }, { format: 'mp3', bitrate: 128 }],
  [{ format: 'opus' }, { format: 'opus', bitrate: 128 }],
  [
    { format: 'aac', maxBitrate: 1 },
    { format: 'aac', bitrate: 32 },
  ],
])('converts a 256 kbit/s MP3 for %j only if it must', (wish, choice) => {
  expect(choose({ codec: 'mp3', bitrate: 256, hasVideo: false }, wish)).toEqual(choice);
});

const folder = sampleFolder('playlists');

describe.skipIf(!folder)('real files', () => {
  const read = (name) => readFileSync(join(folder, name));

  it('M3U', () => {
    expect(parseM3u(read('navidrome-cr-ended.m3u')).entries).toEqual([
      { location: 'abc.mp3' },
      { location: 'def.mp3' },
    ]);
    expect(parseM3u(read('navidrome-bom-test-utf16.m3u'))).toEqual({
      name: 'UTF-16 Test Playlist',
      entries: [{ location: 'test.mp3', label: 'Test Artist - Test Song', seconds: expect.any(Number) }],
    });
    const long = read('clementine-test.m3u');
    expect(parseM3u(long).entries).toHaveLength(String(long).match(/^#EXTINF/gm).length);
  });

  it('LRC', () => {
    expect(parseLyrics(String(read('navidrome-auld-lang-syne.lrc'))).lines[1]).toEqual({
      start: 4.5,
      text: 'And never brought to mind?',
    });
    expect(parseLyrics(String(read('navidrome-test-enhanced.lrc'))).lines[0]).toEqual({
      start: 1,
      text: 'Some lyrics here',
    });
  });
});
