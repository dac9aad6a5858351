// What a subscription asks of a download. Its own rules go before its yt-dlp options, and those before its account's.
import { editChapters, gapsBetween, merged, type Span, spansOf, theEnd } from '../media/cuts.ts';
import type { Chapter } from '../media/tags.ts';
import { matcherFor } from '../patterns.ts';
import { parseDuration } from '../sources/podcast/durations.ts';
import { SegmentCategory, segmentTitles } from '../sources/segment-categories.ts';
import type { Wishes } from '../sources/source.ts';
import type { Segment } from '../sources/sponsorblock.ts';
import { parseOptions } from '../sources/yt-dlp/options.ts';
import { maxEpisodes } from './episode.ts';
import { Quality, type Rules } from './rules.ts';

const formatNames = new Map([
  ['best', 'audio'],
  ['aac', 'm4a'],
]);
/** yt-dlp's qualities from 0 to 10, as LAME averages them. */
const bitrateSteps = [245, 225, 190, 175, 165, 130, 115, 100, 85, 65, 48];

export function wishesOf(rules: Rules, usual: Quality = {}): Wishes {
  const ytDlp = parseOptions(rules.ytDlpArgs);
  const named = ytDlp['--audio-format']?.at(-1);
  const implied = named
    ? (formatNames.get(named) ?? named)
    : (ytDlp['--remux-video'] ?? ytDlp['--merge-output-format']) && 'video';
  const quality = Number.parseInt(ytDlp['--audio-quality']?.at(-1) ?? '', 10);
  const [, rate, unit = ''] = /^([\d.]+)(\D)?/.exec(ytDlp['--limit-rate']?.at(-1)?.toLowerCase() ?? '') ?? [];
  return {
    format: rules.format ?? Quality.shape.format.parse(implied) ?? usual.format ?? 'audio',
    bitrate: rules.bitrate ?? bitrateSteps[quality] ?? (quality || usual.bitrate),
    maxHeight: rules.maxHeight ?? usual.maxHeight,
    audioLanguage: rules.audioLanguage,
    bytesPerSecond: rate ? Number(rate) * 1024 ** ['', 'k', 'm'].indexOf(unit) : undefined,
    maxEntries: maxEpisodes,
    ytDlp,
  };
}

export function transcriptLanguagesOf({ transcriptLanguages, ytDlpArgs }: Rules): string[] | undefined {
  const options = parseOptions(ytDlpArgs);
  const listed = options['--sub-langs']?.flatMap((list) => list.replaceAll('.*', '').split(','));
  const isAsked = options['--write-subs'] ?? options['--embed-subs'];
  return transcriptLanguages ?? listed?.filter((code) => !code.startsWith('-')) ?? (isAsked && ['en']);
}

/** Reads a list such as `all,-filler`. */
function categoriesIn(lists: string[] = [], usual: SegmentCategory[]): SegmentCategory[] {
  const chosen = new Set<SegmentCategory>();
  for (const word of lists.flatMap((list) => list.split(','))) {
    const name = word.replace(/^-/, '');
    const named =
      name === 'default' ? usual : SegmentCategory.options.filter((each) => name === 'all' || name === each);
    for (const category of named) chosen[word === name ? 'add' : 'delete'](category);
  }
  return [...chosen];
}

export function segmentWishesOf({ markSegments, cutSegments, ytDlpArgs }: Rules) {
  const options = parseOptions(ytDlpArgs);
  const all = SegmentCategory.options;
  return {
    mark: markSegments ?? categoriesIn(options['--sponsorblock-mark'], all),
    cut:
      cutSegments ??
      categoriesIn(
        options['--sponsorblock-remove'],
        all.filter((name) => name !== 'filler'),
      ),
  };
}

/** Each is a range such as `*1:30-4:00`, or a pattern for the titles of chapters. */
const stretchesIn = (given: string[], chapters: Chapter[]): Span[] =>
  given.flatMap((text) => {
    if (!text.startsWith('*')) return spansOf(chapters).filter(({ title }) => matcherFor(text)(title));
    const [start, end] = text.slice(1).split('-').map(parseDuration);
    return [{ start: start ?? 0, end: end ?? theEnd }];
  });

/** The cuts to make in an episode, and its chapters after them. */
export function editOf(
  rules: Rules,
  segments: Segment[],
  chapters: Chapter[],
  whole: { title: string; duration: number },
) {
  const { '--download-sections': kept, '--remove-chapters': removed = [] } = parseOptions(rules.ytDlpArgs);
  const { mark, cut } = segmentWishesOf(rules);
  const cuts = merged([
    ...segments.filter(({ category }) => cut.includes(category)),
    ...stretchesIn(removed, chapters),
    ...(kept ? gapsBetween(stretchesIn(kept, chapters)) : []),
  ]);
  const marks = segments
    .filter(({ category }) => mark.includes(category))
    .map((segment) => ({ ...segment, title: segmentTitles[segment.category] }));
  return { cuts, chapters: editChapters(chapters, { marks, cuts }, whole) };
}
