// The options that a user may give yt-dlp. It knows abbreviations and aliases, so no list of forbidden ones could hold.
import { z } from 'zod';
import { patternProblem } from '../../patterns.ts';
import { SegmentCategory } from '../segment-categories.ts';

const matching = (pattern: RegExp, form: string) => z.string().regex(pattern, `must be ${form}`);
const upTo = (most: number) =>
  matching(/^\d{1,4}(\.\d{1,3})?$/, 'a number').refine((text) => Number(text) <= most, `must be at most ${most}`);
const retries = matching(/^(\d|10)$/, 'a whole number up to 10');
const mp4 = z.literal('mp4', 'must be mp4, the one container that podcast apps play');
const date = matching(
  /^(\d{4}(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])|(now|today|yesterday)(-\d{1,4}(day|week|month|year)s?)?)$/,
  'YYYYMMDD, or such as today-2weeks',
);
const categoryNames = [...SegmentCategory.options, 'all', 'default', 'poi_highlight', 'chapter'].join('|');
const categories = matching(
  new RegExp(`^-?(${categoryNames})(,-?(${categoryNames}))*$`),
  "a list of SponsorBlock's categories",
);
const clock = String.raw`\d{1,6}(:\d\d){0,2}(\.\d+)?`;
const range = new RegExp(`^\\*(${clock})?-(${clock}|inf)?$`);

/** A range of time behind a star, or a pattern for the titles of chapters. */
const stretch = z.string().superRefine((text, context) => {
  const problem = text.startsWith('*')
    ? !range.test(text) && 'must be a range such as *1:30-4:00'
    : patternProblem(text);
  if (problem) context.addIssue(problem);
});

/** A stray bracket would end the group that our own filter is put on. */
function isBalanced(selector: string): boolean {
  let depth = 0;
  for (const character of selector.replace(/\[[^[\]()]*\]/g, '')) {
    depth += Number(character === '(') - Number(character === ')');
    if (depth < 0 || '[]"\''.includes(character)) return false;
  }
  return depth === 0;
}

const isItemRange = (text: string) => /^(-?\d{1,5}|(-?\d{1,5})?[:-](-?\d{1,5})?(:-?[1-9]\d?)?)$/.test(text);

/** Each with the values that it takes, or `null` for one that takes none. */
export const allowedOptions = {
  '--format': matching(/^[\w*+/().\s[\]<>=!^$?:'"-]+$/, 'one format selector, without commas or ~=')
    .refine((text) => !/\b(merge)?all\b/.test(text), 'must choose one format, not all')
    .refine(isBalanced, 'has a bracket without a partner'),
  '--format-sort': matching(/^\+?\w[\w.:~,+-]*$/, 'a list of sort fields'),
  '--audio-format': z.enum(['best', 'aac', 'm4a', 'mp3', 'opus', 'flac']),
  '--audio-quality': matching(
    /^(\d|10|(3[2-9]|[4-9]\d|[12]\d\d|3[01]\d|320)k?)$/i,
    'from 0 to 10, or from 32K to 320K',
  ),
  '--merge-output-format': mp4,
  '--remux-video': mp4,
  '--sub-langs': matching(
    /^[a-z]{2,3}(-\w{2,8}|\.\*)?(,([a-z]{2,3}(-\w{2,8}|\.\*)?|-live_chat)){0,9}$/i,
    'a list of languages, such as en,de',
  ).refine((list) => !/\ball\b/i.test(list), 'must name each language'),
  '--write-subs': null,
  '--embed-subs': null,
  '--embed-chapters': null,
  '--embed-metadata': null,
  '--embed-thumbnail': null,
  '--sponsorblock-mark': categories,
  '--sponsorblock-remove': categories,
  '--playlist-items': z
    .string()
    .refine((list) => list.split(',').every(isItemRange), 'must be such as 1:20 or 1,3,-5:'),
  '--dateafter': date,
  '--datebefore': date,
  '--limit-rate': matching(
    /^([1-9]\d{1,3}(\.\d+)?k|(?!0(\.0\d*)?m)\d{1,4}(\.\d+)?m|[1-9]\d{4,9})$/i,
    'at least 10K, such as 500K or 2M',
  ),
  '--retries': retries,
  '--fragment-retries': retries,
  '--extractor-retries': retries,
  '--retry-sleep': upTo(30),
  '--sleep-requests': upTo(10),
  '--sleep-interval': upTo(60),
  '--max-sleep-interval': upTo(60),
  '--match-filters': z.string().min(1),
  '--download-sections': stretch,
  '--remove-chapters': stretch,
} satisfies Record<`--${string}`, z.ZodType<string> | null>;

export type OptionName = keyof typeof allowedOptions;

export const otherNames = new Map<string, OptionName>([
  ['-f', '--format'],
  ['-S', '--format-sort'],
  ['-I', '--playlist-items'],
  ['-r', '--limit-rate'],
  ['-R', '--retries'],
  ['--match-filter', '--match-filters'],
  ['--min-sleep-interval', '--sleep-interval'],
]);
