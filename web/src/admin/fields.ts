import type { Account, Quotas } from '../api/types.ts';
import type { Field } from '../ui/fields.ts';

export const roleField: Field<'role'> = {
  name: 'role',
  label: 'Role',
  kind: 'choice',
  choices: [
    ['user', 'User'],
    ['admin', 'Admin'],
  ] satisfies [Account['role'], string][],
};

const quotas: Field<keyof Quotas>[] = [
  { name: 'storageBytes', label: 'Storage (GB)', unit: 1e9 },
  { name: 'subscriptions', label: 'Subscriptions' },
  { name: 'playlists', label: 'Playlists' },
  { name: 'runningJobs', label: 'Jobs at a time' },
  { name: 'requestsPerMinute', label: 'Requests a minute' },
];

export const quotaNames = quotas.map(({ name }) => name);

/** `whenEmpty` says what an empty field stands for. */
export const quotaFields = (whenEmpty: (field: Field<keyof Quotas>) => string): Field[] =>
  quotas.map((field) => ({ ...field, kind: 'number', placeholder: whenEmpty(field) }));
