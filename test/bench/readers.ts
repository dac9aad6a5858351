// Whether a reader's time grows faster than its input. Each is given short stretches of its sample, repeated in place.

import { isRefusal, readers } from '../support/readers.ts';
import { verdict } from './figures.ts';

const triedLength = 40_000;

async function cpuSeconds(read, text) {
  const start = process.cpuUsage();
  try {
    await read(text);
  } catch (error) {
    if (!isRefusal(error)) throw error;
  }
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1e6;
}

/** With and without what follows, since a pattern that backtracks is slowest where it fails. */
function* repetitionsOf(sample) {
  const seen = new Set();
  for (const { 0: token, index } of sample.matchAll(/\w+|[^\w]/g)) {
    for (const unit of [token, ' ', sample.slice(index, index + 10)]) {
      if (seen.has(`${sample[index - 1]}${unit}`)) continue;
      seen.add(`${sample[index - 1]}${unit}`);
      for (const rest of [sample.slice(index), '!'])
        yield { unit, of: (length) => sample.slice(0, index) + unit.repeat(length / unit.length) + rest };
    }
  }
}

export async function measureReaders() {
  for (const [name, { sample, read, limit }] of Object.entries(readers)) {
    const length = Math.min(limit, triedLength);
    let worst = { seconds: -1 };
    for (const repetition of repetitionsOf(sample)) {
      const seconds = await cpuSeconds(read, repetition.of(length));
      if (seconds > worst.seconds) worst = { seconds, ...repetition };
      if (seconds > 0.5) break;
    }
    const least = async (text) => Math.min(await cpuSeconds(read, text), await cpuSeconds(read, text));
    const seconds = await least(worst.of(length));
    const slowest = `${name}, slowest with ${JSON.stringify(worst.unit)} repeated: ${seconds.toFixed(3)} s for ${length} characters`;
    // Here the growth would be all noise, or is of no concern.
    if (seconds < 0.02 || length === limit) {
      verdict(`${slowest}; target 1 s`, seconds < 1);
      continue;
    }
    const growth = (await least(worst.of(3 * length))) / seconds;
    verdict(`${slowest}, and ${growth.toFixed(1)} times that for thrice as many; target 6`, growth <= 6);
  }
}
