import { expect, it } from 'vitest';
import { runWithFaults } from './run.ts';

// `npm run faults` is the long run.
it('keeps its promises through one fault of each kind', { timeout: 600_000 }, async () => {
  const { strikes, before, repair, after } = await runWithFaults({ seed: 1, jobs: 10, faults: 17 });
  expect(new Set(strikes.map(({ fault }) => fault)).size).toBe(17);
  expect([before.broken, repair.problems, after.broken, after.leftOver]).toEqual([[], [], [], []]);
});
