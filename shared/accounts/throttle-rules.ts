// How long a caller waits after wrong guesses, as pure functions. Only an address's own failures ever make it wait,
// so a stranger can slow nobody but themselves. Names that exist and names that do not are counted alike.

import { z } from 'zod';
import { hour, minute, second } from '../time.ts';

const freeFailures = 8;
/** While a name is being guessed at from many addresses, each of them gets only this many. */
const freeFailuresUnderAttack = 2;
export const attackFailures = 40;
const firstWait = 5 * second;
const longestWait = 15 * minute;
/** Failures are forgotten this long after the last. */
export const memoryTime = hour;
/** An address that has failed at this many names waits between any further ones. */
const manyNames = 20;
const waitBetweenNames = 30 * second;
const maxTallies = 200;

const Tally = z.object({
  failures: z.int(),
  lastAt: z.number(),
  waitsUntil: z.number(),
  /** Sixteen bits of each recent guess: enough to know it again, and too little to tell what it was. */
  guesses: z.array(z.string()),
});

/** What has failed at one address, by a hash of the name. */
export const Tallies = z.record(z.string(), Tally);
export type Tallies = z.infer<typeof Tallies>;

export interface Marks {
  name: string;
  guess: string;
}

const remembered = (tallies: Tallies, now: number) =>
  Object.entries(tallies).filter(([, { lastAt }]) => now - lastAt < memoryTime);

/** An app that keeps sending an old password is counted apart, or it would hold up its owner's new one for good. */
const keyFor = (tallies: Tallies, { name, guess }: Marks) =>
  tallies[name]?.guesses.includes(guess) ? `${name} again` : name;

export const waitAfter = (failures: number, free: number) =>
  failures < free ? 0 : Math.min(firstWait * 2 ** (failures - free), longestWait);

export function waitFor(tallies: Tallies, marks: Marks, now: number): number {
  const recent = remembered(tallies, now).map(([, { lastAt }]) => lastAt);
  const betweenNames = recent.length >= manyNames ? Math.max(...recent) + waitBetweenNames : 0;
  return Math.max(0, Math.max(tallies[keyFor(tallies, marks)]?.waitsUntil ?? 0, betweenNames) - now);
}

export function afterWrongGuess(tallies: Tallies, marks: Marks, now: number, isUnderAttack: boolean): Tallies {
  const kept = Object.fromEntries(remembered(tallies, now).slice(-maxTallies));
  const key = keyFor(kept, marks);
  const { failures: before = 0, guesses = [] } = kept[key] ?? {};
  const wait = waitAfter(before + 1, isUnderAttack ? freeFailuresUnderAttack : freeFailures);
  const tally = {
    failures: before + 1,
    lastAt: now,
    waitsUntil: now + wait,
    guesses: [...guesses.slice(-7), marks.guess],
  };
  return { ...kept, [key]: tally };
}

export function afterRightGuess(tallies: Tallies, { name }: Marks): Tallies {
  const { [name]: forgiven, ...others } = tallies;
  return forgiven ? others : tallies;
}
