import { columns, messageOf } from './output.ts';

export interface Check {
  name: string;
  level: 'ok' | 'warning' | 'problem';
  detail: string;
}

/** A check returns what it has found, or throws what is wrong. `level` is how bad that would be. */
export async function attempt(name: string, level: Check['level'], check: () => Promise<string>): Promise<Check> {
  try {
    return { name, level: 'ok', detail: await check() };
  } catch (error) {
    return { name, level, detail: messageOf(error) };
  }
}

export const isWell = (checks: Check[]) => checks.every(({ level }) => level !== 'problem');

export const textOfChecks = (checks: Check[]) =>
  columns(checks.map(({ level, name, detail }) => [level, name, detail]));
