// Which fault is aimed at which step. A step reads as "worker fetch dynamodb PutItem JOBS"; see saboteur.ts.

/** Writes and the bucket's calls: dying before a read is no different from dying after the write before it. */
const effects = '(PutItem|DeleteItem|s3|sqs)';

const activities = [
  `^(worker fetch|api POST jobs) .*${effects}`,
  `^task (?!checkup).*${effects}`,
  `^(worker (refresh|episode)|api POST subscriptions) .*${effects}`,
  `^(worker import|api POST (uploads|imports)) .*${effects}`,
  `^(worker (remove|upkeep)|api DELETE) .*${effects}`,
  '^worker catalog ',
  `^dispatcher .*${effects}`,
];
const ofWorkers = activities.slice(0, -1).map((aim) => `^(?!api)(?=${aim})`);
const messages = ['sqs SendMessage'];
const records = ['^stream MODIFY JOBS', '^stream MODIFY LIBRARY', '^stream '];

const aimsOf = {
  'kill before': activities,
  'kill after': activities,
  'kill the server before': activities,
  'kill the server after': activities,
  freeze: ofWorkers,
  throttle: activities,
  fail: activities,
  'lose an answer': activities,
  'lose every answer': activities,
  'drop a message': messages,
  'duplicate a message': messages,
  'delay a message': messages,
  'drop a record': records,
  'duplicate records': records,
  'reorder records': records,
  'delay a record': records,
  // These two are the harness's own doing.
  'send a poison message': [],
  'fill the disk': [],
};

/** Goes through the faults in turn, and through each one's aims from a place that the seed picks. */
export function planFaults(chance, count, { canFillDisk }) {
  const faults = Object.keys(aimsOf).filter((fault) => canFillDisk || fault !== 'fill the disk');
  const offsets = faults.map(() => chance.below(100));
  const plan = Array.from({ length: count }, (_, id) => {
    const [place, round] = [id % faults.length, Math.floor(id / faults.length)];
    const aims = aimsOf[faults[place]];
    return { id, fault: faults[place], aim: aims[(offsets[place] + round) % aims.length], skip: chance.below(8) };
  });
  return Array.from({ length: count }, () => plan.splice(chance.below(plan.length), 1)[0]);
}

export const isAimedAt = (step) => activities.some((aim) => new RegExp(aim).test(step));

/** Beside the plan: a kill after whichever step comes next that has had none. */
export const sweepOrder = (id) => ({ id, fault: 'kill after', aim: activities.join('|'), skip: 0, isSweep: true });
