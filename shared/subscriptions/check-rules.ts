import { invalid } from '../faults.ts';
import { knownCategory } from '../feeds/categories.ts';
import { isTimeZone } from '../listening/calendar.ts';
import { patternProblem } from '../patterns.ts';
import { isWebUrl } from '../sources/link.ts';
import { parseOptions } from '../sources/yt-dlp/options.ts';
import { sinceOf } from './policy.ts';
import type { Rules } from './rules.ts';
import { scheduleProblem } from './schedule.ts';

/** Refuses rules that have the right form but cannot be followed. Returns them as they are to be stored. */
export function checkRules(rules: Rules): Rules {
  const { timeZone, schedule, since, titleMatches, titleExcludes, minDuration = 0, maxDuration, imageUrl } = rules;
  const problems: { [Name in keyof Rules]: () => string | false | undefined } = {
    timeZone: () => !isTimeZone(timeZone ?? 'UTC') && 'must be a time zone such as Europe/Berlin',
    schedule: () => (schedule === undefined ? undefined : scheduleProblem(schedule)),
    since: () => since !== undefined && !Number.isFinite(sinceOf(rules)) && 'must be a day such as 2024-05-17',
    titleMatches: () => titleMatches && patternProblem(titleMatches),
    titleExcludes: () => titleExcludes && patternProblem(titleExcludes),
    maxDuration: () => maxDuration !== undefined && maxDuration < minDuration && 'must not be less than minDuration',
    imageUrl: () => imageUrl !== undefined && !isWebUrl(imageUrl) && 'must be an http or https URL',
    transcriptSources: () =>
      rules.transcriptSources?.some((name, place, all) => all.indexOf(name) < place) && 'names one twice',
  };
  for (const [name, find] of Object.entries(problems)) {
    const problem = find();
    if (problem) throw invalid(name, problem);
  }
  parseOptions(rules.ytDlpArgs);
  return rules.categories ? { ...rules, categories: rules.categories.map(appleCategory) } : rules;
}

function appleCategory(name: string): string {
  const category = knownCategory(name);
  if (!category) throw invalid('categories', `"${name}" is none of Apple's, such as "Technology" or "Arts > Books"`);
  return category;
}
