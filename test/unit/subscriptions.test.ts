import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { editChapters } from '../../shared/media/cuts.ts';
import { editCues } from '../../shared/media/vtt.ts';
import { matcherFor } from '../../shared/patterns.ts';
import { behindFeed, videosOf, youtubeIdOf } from '../../shared/sources/youtube.ts';
import { formatArgs } from '../../shared/sources/yt-dlp/formats.ts';
import { parseOptions, rebuilt } from '../../shared/sources/yt-dlp/options.ts';
import { newsIn } from '../../shared/subscriptions/news.ts';
import { plan } from '../../shared/subscriptions/plan.ts';
import { sinceOf } from '../../shared/subscriptions/policy.ts';
import { nextRunOf } from '../../shared/subscriptions/schedule.ts';
import { editOf, segmentWishesOf, transcriptLanguagesOf, wishesOf } from '../../shared/subscriptions/wishes.ts';

const day = 86_400_000;
const now = Date.UTC(2030, 0, 1);

describe('the plan', () => {
  const Episodes = fc.array(
    fc.record({ age: fc.nat(20), bytes: fc.integer({ min: 1, max: 9 }), isHeld: fc.boolean(), pinned: fc.boolean() }),
    { maxLength: 12 },
  );
  const Rules = fc.record(
    {
      keepLast: fc.integer({ min: 1, max: 6 }),
      keepDays: fc.integer({ min: 1, max: 20 }),
      keepBytes: fc.integer({ min: 1, max: 30 }),
    },
    { requiredKeys: [] },
  );

  it('comes to rest within every limit, with no episode downloaded twice', () => {
    const property = fc.property(Episodes, Rules, (given, rules) => {
      const episodes = given.map(({ age, bytes, isHeld, pinned }, id) => ({
        ...{ id: String(id), bytes, pinned, sortAt: now - age * day, downloads: 0 },
        ...(isHeld ? { status: 'downloaded', size: bytes } : { status: 'archived' }),
      }));
      for (let next = true; next; ) {
        const states = plan(episodes, rules, now);
        for (const episode of episodes) Object.assign(episode, states.get(episode.id));
        next = episodes.findLast(({ status }) => status === 'queued');
        if (next) expect(Object.assign(next, { status: 'downloaded', size: next.bytes }).downloads++).toBe(0);
      }
      const held = episodes.filter(({ status, pinned }) => status === 'downloaded' && !pinned);
      expect(episodes.filter(({ pinned, status }) => pinned && status !== 'downloaded')).toEqual([]);
      expect(held.length).toBeLessThanOrEqual(rules.keepLast ?? Infinity);
      expect(held.reduce((sum, { size }) => sum + size, 0)).toBeLessThanOrEqual(rules.keepBytes ?? Infinity);
      expect(held.filter(({ sortAt }) => sortAt <= now - rules.keepDays * day)).toEqual([]);
    });
    fc.assert(property, { seed: 4, numRuns: 1000 });
  });

  it('lets one episode that is over the whole limit of size push out no other', () => {
    const episodes = [600, 100].map((size, age) => ({ id: `${size}`, status: 'downloaded', sortAt: now - age, size }));
    expect([...plan(episodes, { keepBytes: 500 }, now).values()].map(({ status }) => status)).toEqual([
      'archived',
      'downloaded',
    ]);
  });

  it('deletes nothing for an episode that is only queued', () => {
    const episodes = [
      { id: 'new', status: 'queued', sortAt: now },
      { id: 'old', status: 'downloaded', sortAt: 0 },
    ];
    expect([...plan(episodes, { keepLast: 1 }, now).values()]).toEqual([
      { status: 'queued' },
      { status: 'downloaded' },
    ]);
  });

  it.each([
    ['reported a few minutes in', { playedAt: now - 240_000 }, 'downloaded'],
    ['left halfway', { playedAt: now - day, position: 1800 }, 'downloaded'],
    ['heard to its end', { playedAt: now - day, position: 3590 }, 'archived'],
  ])('knows whether an hour that was %s has been heard', (_, listening, status) => {
    const episode = { id: 'a', status: 'downloaded', sortAt: 0, duration: 3600, ...listening };
    expect(plan([episode], { keepAfterListening: 0 }, now).get('a').status).toBe(status);
  });
});

it.each([
  ['0 3 * * *', 'UTC', '2030-01-01T03:00:00'],
  ['0 3 * * * 30', 'America/New_York', '2030-01-01T08:00:30'],
  ['@Midnight', 'Asia/Tokyo', '2030-01-01T15:00:00'],
  ['0 0 13 * fri', 'UTC', '2030-01-04T00:00:00'],
  ['5/15 * * * *', 'UTC', '2030-01-01T00:05:00'],
  ['0 0 * * 7', 'UTC', '2030-01-06T00:00:00'],
  ['manual', 'UTC', undefined],
])('runs "%s" in %s next at %s', (schedule, timeZone, time) => {
  expect(nextRunOf({ id: '0', source: { is: 'url' }, rules: { schedule, timeZone } }, now)).toBe(
    time && Date.parse(`${time}Z`),
  );
});

it('begins a day of `since` at midnight in the time zone', () => {
  const starts = ['20240701', '2024-07-01', '2024-06-30T22:00:00Z'].map((since) =>
    sinceOf({ since, timeZone: 'Europe/Berlin' }),
  );
  expect(starts).toEqual(Array(3).fill(Date.parse('2024-06-30T22:00:00Z')));
});

it('gets through a pattern that would take a backtracking engine years', () => {
  expect([matcherFor('(a+)+$')(`${'a'.repeat(400)}!`), matcherFor('été')('ÉTÉ')]).toEqual([false, true]);
});

describe("yt-dlp's options", () => {
  it.each([
    '--exec',
    '--exe',
    '-o',
    '-P',
    '-U',
    '--proxy',
    '--cookies',
    '--config-locations',
    '--extractor-args',
    '--form',
    '--',
    'https://example.com/',
    'constructor',
  ])('refuse %s by name', (name) =>
    expect(() => parseOptions(['-f', 'best', name, 'x'])).toThrow(`${name} is not among`),
  );

  it.each([
    '-f',
    '-f a,b',
    '-f all',
    '-f b)/(b',
    '--sub-langs all',
    `-I ${'-1,'.repeat(200)}x`,
    '-S --exec',
    '--retries infinite',
    '--sleep-requests 9999',
    '--remux-video mkv',
    '--write-subs=x',
    '-I 1;2',
    '--remove-chapters (',
    '-r 1',
    '--max-sleep-interval 5',
    '-f "best',
  ])('refuse %s for its value', (args) => expect(() => parseOptions(args)).toThrow(/^ytDlpArgs: (?!.*not among)/));

  it('are rebuilt so that no value can be taken for an option', () => {
    const options = parseOptions(`-R3 --match-filter '--exec $HOME' -I ::-1`);
    expect(rebuilt(options, ['--retries', '--match-filters', '--playlist-items'])).toEqual([
      '--retries=3',
      '--match-filters=--exec $HOME',
      '--playlist-items=::-1',
    ]);
    expect(formatArgs(wishesOf({ ytDlpArgs: '-f worst[ext=mp4] -S +size' }))).toEqual([
      expect.stringMatching(/^--format=\(worst\[ext=mp4\]\)\[protocol/),
      '--format-sort=lang,+size',
    ]);
  });

  it("stand between a subscription's own rules and its account's quality", () => {
    const ytDlpArgs =
      '--audio-format aac --audio-quality 5 -r 50K --sub-langs en.*,de,-live_chat --sponsorblock-remove default,-intro';
    expect(wishesOf({ ytDlpArgs }, { format: 'opus', maxHeight: 720 })).toMatchObject({
      format: 'm4a',
      bitrate: 130,
      maxHeight: 720,
      bytesPerSecond: 51_200,
    });
    expect(wishesOf({ ytDlpArgs, format: 'mp3', bitrate: 64 })).toMatchObject({ format: 'mp3', bitrate: 64 });
    expect(transcriptLanguagesOf({ ytDlpArgs })).toEqual(['en', 'de']);
    expect(['sponsor', 'intro', 'filler'].map((name) => segmentWishesOf({ ytDlpArgs }).cut.includes(name))).toEqual([
      true,
      false,
      false,
    ]);
  });

  it('cut chapters by their titles', () => {
    const chapters = [
      [0, 'Talk'],
      [10, 'Advert'],
      [15, 'More'],
    ].map(([start, title]) => ({ start, title }));
    expect(editOf({ ytDlpArgs: '--remove-chapters ^adv' }, [], chapters, { title: 'T', duration: 30 })).toEqual({
      cuts: [{ start: 10, end: 15 }],
      chapters: [
        { start: 0, title: 'Talk' },
        { start: 10, title: 'More' },
      ],
    });
  });
});

it('goes on with the episode itself after a mark, where it has no chapters', () => {
  const marks = [{ start: 5, end: 10, title: 'Sponsor' }];
  expect(editChapters([], { marks, cuts: [] }, { title: 'Show', duration: 60 }).map(Object.values)).toEqual([
    [0, 'Show'],
    [5, 'Sponsor'],
    [10, 'Show'],
  ]);
});

it("knows YouTube's addresses", () => {
  const base = 'https://www.youtube.com';
  expect([`${base}/@name/?si=1`, `${base}/@name/shorts`].map(videosOf)).toEqual([
    `${base}/@name/videos`,
    `${base}/@name/shorts`,
  ]);
  expect(behindFeed(`${base}/feeds/videos.xml?playlist_id=PL1`)).toBe(`${base}/playlist?list=PL1`);
  const urls = [
    'https://youtu.be/-abcdefghij',
    `${base}/watch?v=-abcdefghij`,
    `${base}/shorts/-abcdefghij`,
    'https://example.com/?v=-abcdefghij',
  ];
  expect(urls.map((url) => youtubeIdOf({ url }))).toEqual([...Array(3).fill('-abcdefghij'), undefined]);
});

describe('an entry that turns up at the end of a list', () => {
  const listingOf = (keys, more) => ({
    kind: 'site',
    isWhole: true,
    entries: keys.map((key) => ({ key, roughlyAt: now - 900 * day, facts: { title: key } })),
    ...more,
  });
  function newestFirst(more, wasWhole) {
    const first = newsIn(listingOf(['a', 'b'], more), { id: 's' }, [], now - day);
    const known = [...first].map(([id, episode]) => ({ ...episode, id }));
    const later = newsIn(
      listingOf(['a', 'b', 'c', 'd'], more),
      { id: 's', reading: { isWhole: wasWhole } },
      known,
      now,
    );
    return [...known, ...later.values()]
      .sort((x, y) => y.sortAt - x.sortAt)
      .map(({ title }) => title)
      .join('');
  }

  it('is the newest of a playlist, however old the video', () => expect(newestFirst({}, true)).toBe('dcab'));
  it('is the oldest of a channel, or of a list that was seen in part', () => {
    expect([newestFirst({ isChannel: true }, true), newestFirst({}, false)]).toEqual(['abcd', 'abcd']);
  });
});

it("keeps a transcript's speakers and escapes, and times YouTube's rolling captions by their first showing", () => {
  const rolling =
    'WEBVTT\n\n00:00.160 --> 00:02.070 align:start\n \nhello<00:00:00.500><c> there</c>\n\n00:02.070 --> 00:02.080\nhello there\n \n';
  expect(editCues(rolling, { cuts: [], isRolling: true })).toBe(
    'WEBVTT\n\n00:00:00.160 --> 00:00:02.070\nhello there\n',
  );
  expect(editCues('WEBVTT\n\nintro\n00:01.000 --> 00:02.000\n<v Host>1 &lt; 2', { cuts: [] })).toContain(
    '\n<v Host>1 &lt; 2\n',
  );
});
