// Every reader of strangers' text that we wrote, each with a sample and the most characters that can reach it.

import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { jellyfinDeviceIn } from '../../functions/jellyfin-authorization.ts';
import { plain, searchExpression } from '../../shared/catalog/words.ts';
import { decodeText } from '../../shared/decode-text.ts';
import { Fault } from '../../shared/faults.ts';
import { notesFromText, textOfNotes } from '../../shared/feeds/notes.ts';
import { safeNotes } from '../../shared/feeds/safe-notes.ts';
import { Failure } from '../../shared/jobs/failure.ts';
import { parsePath, tidyPath } from '../../shared/library/paths.ts';
import { readPlaylist } from '../../shared/matching/read-playlist.ts';
import { spotifyLinkIn } from '../../shared/matching/spotify.ts';
import { checkFlac } from '../../shared/media/intact-flac.ts';
import { parseLyrics } from '../../shared/media/lyrics.ts';
import { mendAsfHeader } from '../../shared/media/mend.ts';
import { isCutShort } from '../../shared/media/truncation.ts';
import { editCues } from '../../shared/media/vtt.ts';
import { readFeedsFile } from '../../shared/moving/feeds-file.ts';
import { readList } from '../../shared/moving/lists.ts';
import { parseAllowedHost } from '../../shared/outbound/rules.ts';
import { matcherFor, patternProblem } from '../../shared/patterns.ts';
import { parseM3u } from '../../shared/playlists/m3u.ts';
import { redactText } from '../../shared/redaction.ts';
import { readCookieFile } from '../../shared/source-accounts/cookie-file.ts';
import { isWebUrl } from '../../shared/sources/link.ts';
import { parseDate } from '../../shared/sources/podcast/dates.ts';
import { parseDuration } from '../../shared/sources/podcast/durations.ts';
import { readFeed } from '../../shared/sources/podcast/feed.ts';
import { behindFeed, videosOf, youtubeIdOf } from '../../shared/sources/youtube.ts';
import { classify } from '../../shared/sources/yt-dlp/errors.ts';
import { parseOptions } from '../../shared/sources/yt-dlp/options.ts';
import { GrowingFile } from '../../shared/storage/growing-file.ts';
import { scheduleProblem } from '../../shared/subscriptions/schedule.ts';
import { tagsFromPath } from '../../shared/uploads/tags-from-path.ts';
import { newFolder } from './folders.ts';

export const isRefusal = (error) => error instanceof Fault || error instanceof Failure;

const reader = (sample, read, limit) => ({ sample, read, limit });
const inBytes = (read) => (text) => read(Buffer.from(text));
const asContainer = (name) => (text) => isCutShort(Buffer.from(text, 'latin1'), name);
const scratch = join(newFolder(), 'given');
const inFile = (read) => async (text) => {
  await writeFile(scratch, text, 'latin1');
  return [await read(scratch)];
};
const fromHex = (...parts) => Buffer.from(parts.join(''), 'hex').toString('latin1');
const file = 1.8e6;
const channelId = `UC${'a'.repeat(22)}`;

export const readers = {
  'a feed': reader(
    `<?xml version="1.0"?><!DOCTYPE rss [<!ENTITY a "b">]><rss xmlns:i="http://www.itunes.com/dtds/podcast-1.0.dtd">
<channel><title>T &amp; U</title><i:image href="/a.jpg"/><item><title><![CDATA[One]]></title><guid>1</guid>
<pubDate>Mon, 05 Jan 2026 10:00:00 +0100</pubDate><i:duration>1:02:03</i:duration><i:episode>3</i:episode>
<description><p>Notes</p></description><enclosure url="a.mp3" length="5" type="audio/mpeg"/>
<psc:chapters><psc:chapter start="00:01:02.500" title="C"/></psc:chapters></item></channel></rss>`,
    (text) => readFeed(text, 'http://feed.example/feed'),
    50e6,
  ),
  'a date': reader('Mon, 05 Jan 2026 10:00:00 +0100', parseDate, 50e6),
  'a length': reader('1:02:03.5', parseDuration, 50e6),
  'show notes': reader(
    '<p>See <a href="http://a.example/">this</a> &amp; that</p>',
    (text) => textOfNotes(safeNotes(text, true)),
    50e6,
  ),
  'plain notes': reader('See http://a.example/x.\n\n01:02 Two', notesFromText, 16_000),
  OPML: reader(
    '<opml><body><outline text="A" type="rss" xmlUrl="feed://a.example/f"/></body></opml>',
    inBytes(readList),
    file,
  ),
  "YouTube's Takeout": reader(
    `Id,Url,Title\n${channelId},http://www.youtube.com/channel/${channelId},"A, B"\n`,
    inBytes(readList),
    file,
  ),
  'a feeds file': reader(
    'feeds:\n  a: &a\n    url: http://a.example/f\n    schedule: "0 3 * * *"\n    keep_last: 5\n    since: 20260105\n    yt_args: -f bestaudio\n    metadata:\n      title: A\n  b:\n    <<: *a\n',
    (text) => readFeedsFile(text, {}),
    file,
  ),
  M3U: reader('#EXTM3U\n#PLAYLIST:A\n#EXTINF:61,A - B\nfile:///a%20b.mp3\n"c\\d.mp3"\n', inBytes(parseM3u), file),
  'a table of songs': reader(
    'Track Name,Artist Name,Duration (ms),ISRC\n"A, B",C,61000,USAAA2600001\n',
    inBytes(readPlaylist),
    file,
  ),
  'a list of songs': reader('1. A - B (Live) [3:05]\nC – D feat. E\n', inBytes(readPlaylist), file),
  'cookies.txt': reader('# Netscape\n#HttpOnly_.a.example\tTRUE\t/\tFALSE\t1900000000\tn\tv\n', readCookieFile, file),
  lyrics: reader('[offset:+100]\n[00:01.50][01:02]A <00:02.00>b\n', parseLyrics, 32_000),
  subtitles: reader(
    'WEBVTT\n\n00:00:01.000 --> 01:00:03.500 align:start\n<v A>One<00:00:02.000><c> two</c>\n',
    (text) => editCues(text, { cuts: [{ start: 2, end: 3 }], isRolling: true }),
    10e6,
  ),
  'text in an unknown encoding': reader(
    'Caf\xe9 cr\xe8me\r\n',
    (text) => decodeText(Buffer.from(text, 'latin1')),
    50e6,
  ),
  'a path': reader('A/B (2026)/CD 1/01 - C.mp3', (text) => tagsFromPath(tidyPath(parsePath(text))), 4096),
  'a search': reader('"the" café* AND-b', (text) => [searchExpression(text), plain(text)], 10_000),
  'a pattern': reader('^(a+)+[b-d]{2,3}$', (text) => patternProblem(text) ?? matcherFor(text)('aaab'), 500),
  'a schedule': reader('*/15 3-5 * jan mon', (text) => [scheduleProblem(text)], 100),
  'an allowed host': reader('[::1]:8080', parseAllowedHost, 10_000),
  'a line for the log': reader('GET http://u:p@a.example/feeds/abc.xml?token=1', redactText, 10_000),
  "yt-dlp's errors": reader(
    'ERROR: [youtube] a: This live event will begin in 3 hours.',
    (text) => classify({ host: 'a.example', lines: text.split('\n'), failures: [] }).pause,
    10_000,
  ),
  "a Jellyfin app's header": reader(
    'MediaBrowser Client="A%20B", DeviceId=c, Token="d"',
    (text) => jellyfinDeviceIn({ headers: new Map([['authorization', text]]), query: new Map() }),
    10_000,
  ),
  "yt-dlp's options": reader(
    `-f "bestaudio[abr<=128]" --sleep-interval=1 --max-sleep-interval '2'`,
    parseOptions,
    4096,
  ),
  'a Spotify link': reader(
    'https://open.spotify.com/intl-de/playlist/0123456789abcdefghijkl?si=1',
    (text) => [spotifyLinkIn(text)],
    4096,
  ),
  'a YouTube link': reader(
    `https://www.youtube.com/feeds/videos.xml?channel_id=${channelId}&v=abcdefghijk`,
    (url) => isWebUrl(url) && [youtubeIdOf({ url }), videosOf(behindFeed(url))],
    4096,
  ),
  "a FLAC file's frames": reader(
    fromHex(
      '664c6143',
      '80000022',
      '10001000000000000000',
      '0ac440f000001000',
      '00'.repeat(16),
      'fff8c90800950000002129',
    ),
    inFile(async (path) => checkFlac(await GrowingFile.whole(path))),
    100,
  ),
  "a WMA file's header": reader(
    fromHex(
      '3026b2758e66cf11a6d900aa0062ce6c',
      '1e00000000000000',
      'feffffff0102',
      'ff'.repeat(32),
      '3626b2758e66cf11a6d900aa0062ce6c',
    ),
    inFile(mendAsfHeader),
    100,
  ),
  "an AIFF file's length": reader('FORM\0\0\0\x24AIFFCOMM', asContainer('aiff'), 100),
  "a WAV's length": reader('RIFF\x24\0\0\0WAVEfmt ', asContainer('wav'), 100),
  "an MP3's length": reader(
    `ID3\x04\0\0\0\0\0\0\xff\xfb\x90\0${'\0'.repeat(32)}Xing\0\0\0\x03\0\0\0\x01\0\0\0\x40`,
    asContainer('mp3'),
    100,
  ),
  "an Ogg file's end": reader(`OggS${'\0'.repeat(22)}\x01\x02ab`, asContainer('ogg'), 100),
};
