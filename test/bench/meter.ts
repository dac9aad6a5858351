// Counts what a piece of work makes a traced server do.
import { setTimeout as sleep } from 'node:timers/promises';
import { followTable } from './capacity.ts';
import { startCpuClock } from './cpu.ts';
import { seconds } from './figures.ts';

/** The tick is paid for while idle, and the runtime's own calls stand for AWS itself or for the benchmark. */
const isCounted = ({ caller, service, path }) =>
  service === 'lambda' ? path !== '/tick' : caller !== 'runtime' && caller !== 'tick';

const bucketCalls = { GET: 'bucketGets', HEAD: 'bucketGets', PUT: 'bucketPuts', POST: 'bucketPuts' };

function countsOf({ caller, service, operation, path, query }) {
  if (service === 'lambda') return { [`invocations ${path.slice(1)}`]: 1 };
  const bucketCall = query.includes('delete') ? undefined : bucketCalls[operation];
  const name = { s3: bucketCall ?? 'bucketDeletes', dynamodb: 'tableCalls', sqs: 'messages' }[service];
  return { [name ?? service]: 1, [`calls ${caller}`]: 1 };
}

/** Counts are plain objects of numbers, in which one that is absent is 0. */
export function added(counts, more, times = 1) {
  const total = { ...counts };
  for (const [name, count] of Object.entries(more)) total[name] = (total[name] ?? 0) + count * times;
  return total;
}

export const scaled = (counts, times) => added({}, counts, times);

export function openMeter(stack) {
  const unitsOf = followTable();
  let seen = 0;

  function countNews() {
    let counts = {};
    for (const call of stack.calls(seen)) {
      seen++;
      const units = call.service === 'dynamodb' ? unitsOf(call) : {};
      if (isCounted(call)) counts = added(counts, { ...countsOf(call), ...units });
    }
    return counts;
  }

  /** Counts on until no program has made a call for that long. */
  async function untilQuiet(quietSeconds) {
    let counts = {};
    for (let calm = 0; calm < quietSeconds; await sleep(1000)) {
      const news = countNews();
      calm = Object.keys(news).length > 0 ? 0 : calm + 1;
      counts = added(counts, news);
    }
    return added(counts, countNews());
  }

  return {
    untilQuiet,

    /** What the work makes the programs do, with all that follows from it before `quietSeconds` of rest. */
    async measure(work, quietSeconds = 0) {
      countNews();
      const cpu = startCpuClock(stack);
      const time = await seconds(work);
      const counts = await untilQuiet(quietSeconds);
      const spent = Object.entries(cpu()).filter(([program]) => program !== 'tick');
      return { ...counts, time, ...Object.fromEntries(spent.map(([program, spent]) => [`cpu ${program}`, spent])) };
    },
  };
}

/** The sum of the counts whose names start with a word, such as `cpu`. */
export const totalOf = (counts, word) =>
  Object.entries(counts).reduce((total, [name, count]) => total + (name.startsWith(word) ? count : 0), 0);
