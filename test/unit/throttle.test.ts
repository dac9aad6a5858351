import { expect, it } from 'vitest';
import { afterRightGuess, afterWrongGuess, waitFor } from '../../shared/accounts/throttle-rules.ts';
import { day, hour, minute, second } from '../../shared/time.ts';

/** Guesses as fast as the rules let it, and returns the time of each guess. */
function attack(time, marksOf, isUnderAttack = false) {
  const times = [];
  let tallies = {};
  for (let now = 0; now < time; ) {
    const marks = marksOf(times.length);
    const wait = waitFor(tallies, marks, now);
    if (wait === 0) tallies = afterWrongGuess(tallies, marks, times[times.push(now) - 1], isUnderAttack);
    now += wait;
  }
  return { times, tallies };
}

const atOneName = (number) => ({ name: 'owner', guess: String(number) });

it('lets eight guesses through at once, and then ever fewer, down to four an hour', () => {
  const { times } = attack(day, atOneName);
  expect(times.slice(7, 11)).toEqual([0, 5 * second, 15 * second, 35 * second]);
  expect(times.filter((at) => at >= day - hour)).toHaveLength(4);
});

it('gives each address two guesses at a name that many are guessing at, and never none', () => {
  expect(attack(second, atOneName, true).times).toEqual([0, 0]);
});

it('slows an address that tries one password on many names', () => {
  expect(attack(10 * minute, (number) => ({ name: `name${number}`, guess: 'same' })).times).toHaveLength(20 + 19);
});

it('slows an app that repeats an old password, and not its owner', () => {
  const stale = { name: 'owner', guess: 'old' };
  const { times, tallies } = attack(hour, () => stale);
  expect(times.length).toBeLessThan(25);
  expect(waitFor(tallies, stale, times.at(-1))).toBe(15 * minute);
  expect(waitFor(tallies, { name: 'owner', guess: 'new' }, times.at(-1))).toBe(0);
});

it('forgets failures after an hour, or a right guess at the same name', () => {
  const { tallies } = attack(second, atOneName);
  const next = atOneName(100);
  const waitAfterOneMore = (before, now) => waitFor(afterWrongGuess(before, next, now, false), atOneName(101), now);
  expect(waitAfterOneMore(afterRightGuess(tallies, { name: 'own account' }), minute)).toBe(10 * second);
  expect(waitAfterOneMore(afterRightGuess(tallies, next), minute)).toBe(0);
  expect(waitAfterOneMore(tallies, hour)).toBe(0);
});
