import { Cron } from 'croner';
import { messageOf } from '../faults.ts';
import type { Subscription } from './subscription.ts';

const aliases = new Map([
  ['@hourly', '0 * * * *'],
  ['@daily', '0 0 * * *'],
  ['@midnight', '0 0 * * *'],
  ['@weekly', '0 0 * * 0'],
  ['@monthly', '0 0 1 * *'],
  ['@yearly', '0 0 1 1 *'],
  ['@annually', '0 0 1 1 *'],
]);

const isManual = (schedule: string) => schedule.toLowerCase() === 'manual';

function cronOf(schedule: string, timezone: string): Cron {
  const fields = (aliases.get(schedule.toLowerCase()) ?? schedule).split(/\s+/);
  if (fields.length < 5 || fields.length > 6 || schedule.includes(':')) throw new Error('it needs five fields');
  // A sixth field is the second. Anypod has it last, and the library first.
  return new Cron([...fields.slice(5), ...fields.slice(0, 5)].join(' '), { timezone, sloppyRanges: true });
}

export function scheduleProblem(schedule: string): string | undefined {
  try {
    return isManual(schedule) || cronOf(schedule, 'UTC').nextRun() ? undefined : 'names a day that never comes';
  } catch (error) {
    return `must be cron such as "0 3 * * *", an alias such as @daily, or manual (${messageOf(error)})`;
  }
}

/** Unless told otherwise: every six hours, at a time that its id picks, so that subscriptions do not all run at once. */
export function scheduleOf({ id, source, rules }: Pick<Subscription, 'id' | 'source' | 'rules'>): string {
  const minutes = Number.parseInt(id.slice(0, 6), 16) % 360;
  return rules.schedule ?? (source.is === 'url' ? `${minutes % 60} ${Math.floor(minutes / 60)}-23/6 * * *` : 'manual');
}

/** A time that the clocks skip runs as they jump, and one that they repeat runs the first time. */
export function nextRunOf(subscription: Pick<Subscription, 'id' | 'source' | 'rules'>, after: number) {
  const { paused, timeZone = 'UTC' } = subscription.rules;
  const schedule = scheduleOf(subscription);
  return paused || isManual(schedule) ? undefined : cronOf(schedule, timeZone).nextRun(new Date(after))?.getTime();
}
