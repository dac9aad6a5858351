import { reasons } from '../activity/words.ts';
import type { Episode, Subscription } from '../api/types.ts';

export const states: Record<Episode['status'], string> = {
  downloaded: 'Downloaded',
  queued: 'Queued',
  upcoming: 'Upcoming',
  error: 'Failed',
  skipped: 'Skipped',
  archived: 'Archived',
};

const grounds: Partial<Record<NonNullable<Episode['reason']>, string>> = {
  live: 'Not over yet',
  delay: 'Delayed',
  deleted: 'Deleted',
  filter: 'Filtered out',
  not_picked: 'Not picked',
  since: 'Too old',
  age: 'Too old',
  count: 'Beyond the count',
  size: 'Beyond the size',
  listened: 'Heard',
};

export const kinds: Record<Subscription['kind'], string> = {
  url: 'Subscription',
  manual: 'Manual feed',
  playlist: 'Feed of a playlist',
  folder: 'Feed of a folder',
};

export const stateOf = ({ status, reason }: Pick<Episode, 'status' | 'reason'>) =>
  (reason && grounds[reason]) ?? states[status];

export const failureOf = ({ reason, message = '' }: Pick<Episode, 'reason' | 'message'>) =>
  `${Object.entries(reasons).find(([name]) => name === reason)?.[1] ?? ''} ${message}`.trim();
