import type { Command } from 'commander';
import { Option } from 'commander';
import type { Answer, Client } from './client.ts';
import { readList } from './client.ts';
import { named } from './ids.ts';
import { byteCount, formatBytes, wholeNumber } from './output.ts';

export const listUsers = async (client: Client) =>
  (await readList((query) => client.call('GET /api/admin/users', { query }))).items;

export const findUser = async (client: Client, wanted: string) =>
  named(await listUsers(client), wanted, 'user', ({ username }) => [username]);

const quotaFlags = [
  ['storageBytes', '--storage <size>', 'such as 50GB', byteCount],
  ['subscriptions', '--subscriptions <number>', 'how many they may have', wholeNumber],
  ['playlists', '--playlists <number>', 'how many they may have', wholeNumber],
  ['requestsPerMinute', '--requests <number>', 'in a minute', wholeNumber],
  ['runningJobs', '--running-jobs <number>', 'at a time', wholeNumber],
] as const;

type Quotas = Partial<Record<(typeof quotaFlags)[number][0], number | null>>;

export function addQuotaFlags(command: Command): Command {
  for (const [, flags, description, read] of quotaFlags) {
    command.option(flags, `quota, ${description}; or "default"`, (text) => (text === 'default' ? text : read(text)));
  }
  return command;
}

/** `default` takes a quota away. */
export function quotasIn(command: Command): Quotas {
  const given = quotaFlags.flatMap(([name, flags]) => {
    const value = command.getOptionValue(new Option(flags).attributeName());
    return value === undefined ? [] : [[name, value === 'default' ? null : value]];
  });
  return Object.fromEntries(given);
}

export function usageLines(usage: Answer<'GET /api/me/usage'>): string[][] {
  const { quotas } = usage;
  const outOf = (used: string | number, limit: string | number | undefined) =>
    limit === undefined ? String(used) : `${used} of ${limit}`;
  return [
    ['Storage', outOf(formatBytes(usage.storageBytes), quotas && formatBytes(quotas.storageBytes))],
    ...(usage.reservedBytes > 0 ? [['On its way', formatBytes(usage.reservedBytes)]] : []),
    ['Items', String(usage.items)],
    ['Subscriptions', outOf(usage.subscriptions, quotas?.subscriptions)],
    ['Playlists', outOf(usage.playlists, quotas?.playlists)],
    ['Plays', String(usage.plays)],
    ...(quotas
      ? [
          ['Running jobs', `up to ${quotas.runningJobs}`],
          ['Requests', `up to ${quotas.requestsPerMinute} a minute`],
        ]
      : []),
  ];
}
