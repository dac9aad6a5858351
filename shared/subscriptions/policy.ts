// A subscription's rules, worked out for one moment.
import { derivedId } from '../ids.ts';
import { calendarIn } from '../listening/calendar.ts';
import { matcherFor } from '../patterns.ts';
import { parseOptions } from '../sources/yt-dlp/options.ts';
import { day } from '../time.ts';
import type { Episode } from './episode.ts';
import type { Rules } from './rules.ts';

/** `NaN` for a text that is no date. */
export function sinceOf({ since, timeZone = 'UTC' }: Rules): number | undefined {
  if (since === undefined) return undefined;
  const [, year, month, date, time] = /^(\d{4})-?(\d\d)-?(\d\d)(T.+(?:Z|[+-]\d\d:\d\d))?$/.exec(since) ?? [];
  const named = `${year}-${month}-${date}`;
  if (new Date(named).getUTCDate() !== Number(date)) return Number.NaN;
  return time ? Date.parse(named + time) : calendarIn(timeZone).startOf(named);
}

const daysIn = new Map([
  ['day', 1],
  ['week', 7],
  ['month', 30],
  ['year', 365],
]);

/** The start of a day as yt-dlp names it: `20240517` or `today-2weeks`. */
function dayOf(text: string, now: number): number {
  const [, from, amount = 0, unit = ''] = /^([a-z]+)(?:-(\d+)(day|week|month|year))?/.exec(text) ?? [];
  if (!from) return sinceOf({ since: text }) ?? 0;
  return (Math.floor(now / day) - Number(from === 'yesterday') - Number(amount) * (daysIn.get(unit) ?? 0)) * day;
}

/** Names the `--match-filters`, so that an episode which they turned down is looked at again once they change. */
export function matchFiltersOf({ ytDlpArgs }: Rules) {
  const filters = parseOptions(ytDlpArgs)['--match-filters'];
  return filters && derivedId(...filters);
}

type Filtered = Pick<Episode, 'title' | 'duration' | 'isShort' | 'publishedAt' | 'rejectedBy'>;

/** What is not known of an episode yet does not count against it. */
export function filterOf(rules: Rules, now: number): (episode: Filtered) => boolean {
  const { titleMatches, titleExcludes, minDuration = 0, maxDuration = Infinity, shorts = true } = rules;
  const isWanted = titleMatches ? matcherFor(titleMatches) : () => true;
  const isUnwanted = titleExcludes ? matcherFor(titleExcludes) : () => false;
  const options = parseOptions(rules.ytDlpArgs);
  const [after, before] = [options['--dateafter']?.at(-1), options['--datebefore']?.at(-1)];
  const [earliest, latest] = [after ? dayOf(after, now) : -Infinity, before ? dayOf(before, now) + day : Infinity];
  const matchFilters = matchFiltersOf(rules);
  return ({ title, duration, isShort, publishedAt, rejectedBy }) =>
    (title === undefined || (isWanted(title) && !isUnwanted(title))) &&
    (duration === undefined || (duration >= minDuration && duration <= maxDuration)) &&
    (publishedAt === undefined || (publishedAt >= earliest && publishedAt < latest)) &&
    (shorts || !isShort) &&
    (rejectedBy === undefined || rejectedBy !== matchFilters);
}
