import { z } from 'zod';
import { day, minute } from '../time.ts';

export const Period = z.enum(['week', 'month', 'quarter', 'half', 'year']);
export type Period = z.infer<typeof Period>;

const months = { month: 1, quarter: 3, half: 6, year: 12 };
/** Clocks change, and zones differ, only at whole quarters of an hour. */
const quarterHour = 15 * minute;

export function isTimeZone(timeZone: string): boolean {
  try {
    calendarIn(timeZone);
    return true;
  } catch {
    return false;
  }
}

/** Dates as a clock on the wall shows them in one time zone. A wall time is held as a Date whose UTC fields are those. */
export function calendarIn(timeZone: string) {
  const format = new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' });

  function offsetAt(time: number): number {
    const [, sign, hours = 0, minutes = 0] =
      /([+-])(\d\d):(\d\d)/.exec(format.format(time - (time % quarterHour))) ?? [];
    return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * minute;
  }
  const wallAt = (time: number) => new Date(time + offsetAt(time));
  const timeOf = (wall: number) => wall - offsetAt(wall - offsetAt(wall));
  /** Monday is 0. */
  const weekdayOf = (wall: Date) => (wall.getUTCDay() + 6) % 7;

  return {
    /** When a day, given as `2024-05-17`, begins. */
    startOf: (date: string) => timeOf(Date.parse(date)),

    momentOf(time: number) {
      const wall = wallAt(time);
      return { date: wall.toISOString().slice(0, 10), hour: wall.getUTCHours(), weekday: weekdayOf(wall) };
    },

    /** The period that holds `now` or, with an offset of -1, the one before. */
    boundsOf(period: Period, offset: number, now: number) {
      const wall = wallAt(now);
      function start(steps: number) {
        if (period === 'week') return (Math.floor(wall.getTime() / day) - weekdayOf(wall) + 7 * steps) * day;
        return Date.UTC(
          wall.getUTCFullYear(),
          (Math.floor(wall.getUTCMonth() / months[period]) + steps) * months[period],
        );
      }
      return { from: timeOf(start(offset)), to: timeOf(start(offset + 1)) };
    },
  };
}

export type Calendar = ReturnType<typeof calendarIn>;
