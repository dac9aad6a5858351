// Users' regular expressions run in RE2, whose time is linear in the text, so none can hang a worker.
import { RE2JS } from 're2js';
import { messageOf } from './faults.ts';

/** Ignores letter case, and finds the pattern anywhere in a text. */
export function matcherFor(pattern: string): (text: string) => boolean {
  const compiled = RE2JS.compile(pattern, RE2JS.CASE_INSENSITIVE);
  return (text) => compiled.matcher(text).find();
}

export function patternProblem(pattern: string): string | undefined {
  try {
    matcherFor(pattern);
    return undefined;
  } catch (error) {
    return `must be a regular expression without look-around or back-references (${messageOf(error)})`;
  }
}
