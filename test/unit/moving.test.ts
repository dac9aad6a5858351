import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { decodeText } from '../../shared/decode-text.ts';
import { readFeedsFile } from '../../shared/moving/feeds-file.ts';
import { readList } from '../../shared/moving/lists.ts';
import { cookieHeader } from '../../shared/outbound/cookies.ts';
import { readCookieFile, writeCookieFile } from '../../shared/source-accounts/cookie-file.ts';
import { sampleFolder } from '../support/folders.ts';
import { savedAs } from '../support/saved-as.ts';

const yaml = `defaults: &defaults
  schedule: "0 3 * * * 30"
  keep_last: 3
feeds:
  cafe:
    <<: *defaults
    url: https://www.youtube.com/@example
    yt_args: >
      -x -f "bestaudio[abr<=128]/best" --sponsorblock-remove sponsor
    since: "20220101"
    max_errors: 5
    download_delay: 1d 2 hours
    transcript_lang: " NO "
    transcript_source_priority: [Auto, CREATOR]
    metadata:
      title: Café à Zürich
      description: "Une émission très réussie, présentée à l'été"
      podcast_type: Serial
      explicit: clean
      category: [{ main: arts, sub: books }, "Society &amp; Culture"]
  later:
    schedule: Manual
    enabled: no
    since:
`;
const feedsIn = (bytes) => readFeedsFile(decodeText(Buffer.from(bytes)), {}).feeds.map(({ line, ...feed }) => feed);

describe("Anypod's feeds file", () => {
  it('means the same here', () => {
    expect(feedsIn(yaml)).toEqual([
      {
        name: 'cafe',
        source: { is: 'url', url: 'https://www.youtube.com/@example' },
        rules: {
          ...{
            schedule: '0 3 * * * 30',
            keepLast: 3,
            since: '20220101',
            maxErrors: 5,
            delay: 26 * 3600,
            format: 'audio',
          },
          ytDlpArgs: ['-f', 'bestaudio[abr<=128]/best', '--sponsorblock-remove', 'sponsor'],
          ...{ transcriptLanguages: ['no'], transcriptSources: ['auto', 'creator'], type: 'serial', explicit: false },
          title: 'Café à Zürich',
          description: "Une émission très réussie, présentée à l'été",
          categories: ['Arts > Books', 'Society & Culture'],
        },
      },
      { name: 'later', source: { is: 'manual' }, rules: { schedule: 'Manual', paused: true, format: 'video' } },
    ]);
  });

  it.each([
    ...savedAs,
    ['keys in capitals', (text) => text.replace(/feeds:|url:|title:|since:/g, (key) => key.toUpperCase())],
  ])('reads the same with %s', (_, save) => expect(feedsIn(save(yaml))).toEqual(feedsIn(yaml)));

  it.each([
    ['sponsor\n', 'sponsor --exec true\n', 8, 'cafe.yt_args: --exec'],
    ['"20220101"', 'last year', 10, 'cafe.since'],
    ['1d 2 hours', '24', 12, 'cafe.download_delay'],
    ['Serial', 'weekly', 18, 'cafe.metadata.podcast_type'],
    ['sub: books', 'sub: golf', 20, 'cafe.metadata.category'],
    ['keep_last: 3', 'keep_last: 0', 5, 'cafe.keep_last'],
    ['Manual', '"@daily"', 21, 'later.url'],
    ['later:', 'la ter:', 21, 'an id'],
    ['    max_errors', '\tmax_errors', 11, 'Tabs'],
  ])('with %j as %j is refused at its line', (good, bad, line, words) => {
    expect(readFeedsFile(yaml.replace(good, bad), {}).errors[0]).toEqual({
      line,
      message: expect.stringContaining(words),
    });
  });

  it('warns of a key that Anypod would pass over in silence', () => {
    expect(readFeedsFile(yaml.replace('max_errors', 'max_erors'), {}).warnings).toMatchObject([{ line: 11 }]);
  });
});

const [first, second] = ['UCaaaaaaaaaaaaaaaaaaaaa1', 'UC-bbbbbbbbbbbbbbbbbbb_2'];
const channels = [
  { url: `https://www.youtube.com/channel/${first}`, title: 'Café très réussi, à Zürich' },
  { url: `https://www.youtube.com/channel/${second}`, title: 'Q & A' },
];
const csv = `Channel Id,Channel Url,Channel Title
${first},http://www.youtube.com/channel/${first},"Café très réussi, à Zürich"
${second},http://www.youtube.com/channel/${second},Q & A
`;
const opml = `<?xml version="1.0" encoding="UTF-8"?>
<opml><body><outline text="Folder">
<outline text="Café très réussi, à Zürich" xmlUrl=" https://www.youtube.com/feeds/videos.xml?channel_id=${first}"/></outline>
<outline title="Q & A" xmlUrl="feed://www.youtube.com/channel/${second}">
</body></opml>
`;

describe('a list of subscriptions', () => {
  it.each(savedAs)('reads the same with %s', (_, save) => {
    expect([readList(save(csv)), readList(save(opml))]).toEqual([channels, channels]);
  });

  it.each([
    ['semicolons', csv.replaceAll('"', '').replace(/,(?! )/g, ';')],
    ['tabs', csv.replaceAll('"', '').replace(/,(?! )/g, '\t')],
    ['a title row', `My "subscriptions",,\n\n${csv}`],
    ['no heading', csv.slice(csv.indexOf('\n') + 1)],
    ['the title first', csv.replace(/^(.+?,.+?),(.+)$/gm, '$2,$1')],
    ['names in capitals', opml.replace(/opml|outline|xmlUrl/g, (name) => name.toUpperCase())],
  ])('reads the same with %s', (_, text) => expect(readList(Buffer.from(text))).toEqual(channels));

  it('is refused if it is neither kind', () => expect(() => readList(Buffer.from('a,b\n1,2'))).toThrow('OPML'));

  const folder = sampleFolder('opml');
  it.skipIf(!folder).each([
    ['youtube-subscriptions.opml', /xmlUrl=/g],
    ['totem-feeds.opml', /xmlUrl=/g],
    ['netnewswire-subs.opml', /xmlUrl=/g],
    ['netnewswire-no-titles.opml', /xmlUrl=/g],
    ['feedsmith-subscriptions.opml', /xmlUrl=/g],
    ['youtube-takeout-subscriptions.csv', /^UC/gm],
  ])('is read whole from %s', (name, entry) => {
    const bytes = readFileSync(join(folder, name));
    expect(readList(bytes).filter(({ url }) => /^https?:/.test(url))).toHaveLength(String(bytes).match(entry).length);
  });
});

describe('cookies.txt', () => {
  const file = `# Netscape HTTP Cookie File, exporté
#HttpOnly_.example.com\tTRUE\t/\tTRUE\t4102444800\tSID\ta=b, c
www.example.com\tFALSE\t/members\tFALSE\t0\tempty\t
`;
  const cookiesIn = (bytes) => readCookieFile(decodeText(Buffer.from(bytes)));
  const cookies = cookiesIn(file);

  it.each([
    ...savedAs,
    ['NUL bytes', (text) => `${text}\0\0\0\0`],
    ['spaces for tabs', (text) => text.replaceAll('\t', '    ')],
    ['semicolons', (text) => text.replaceAll('\t', ';')],
    [
      'another letter case',
      (text) => text.replace(/TRUE|FALSE/g, (flag) => flag.toLowerCase()).replace('www.example', 'WWW.Example'),
    ],
    [
      'a title row and quoted cells',
      (text) => `My cookies,,\n${text.replace(/^(?!# ).+/gm, (line) => `"${line.replaceAll('\t', '","')}"`)}`,
    ],
    ['commas', (text) => text.replace('a=b, c', '"a=b, c"').replaceAll('\t', ',')],
    [
      'a cookie that no header can carry',
      (text) => `${text}other.example\tFALSE\t/\tFALSE\t9223372036854775807\tcity\tMünchen`,
    ],
    ['our own writing', () => writeCookieFile(cookies)],
  ])('reads the same with %s', (_, save) => expect(cookiesIn(save(file))).toEqual(cookies));

  it('names a bad line without quoting it', () => {
    expect(() => readCookieFile(`${file}SID=secret`)).toThrow(/^cookies: line 4 (?!.*secret)/);
  });

  it.each([
    ['https://www.example.com/members/feed', 'SID=a=b, c; empty='],
    ['https://example.com/members', 'SID=a=b, c'],
    ['http://www.example.com/membership', undefined],
    ['https://notexample.com/', undefined],
  ])('sends to %s what a browser would', (url, header) => expect(cookieHeader(cookies, new URL(url), 0)).toBe(header));
});
