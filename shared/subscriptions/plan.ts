// Which state each episode should be in, as a pure function of the episodes, the rules and the time.
import type { Ground } from '../../events/episode.ts';
import type { ListedEpisode } from '../catalog/episodes.ts';
import { day, second } from '../time.ts';
import { rankOf, type State } from './episode.ts';
import { filterOf, sinceOf } from './policy.ts';
import type { Rules } from './rules.ts';

export type Planned = Omit<ListedEpisode, 'v' | 'revision' | 'updatedAt' | 'subscriptionId' | 'createdAt'> & {
  createdAt?: number;
};

/** For an episode whose size is not known: about what sound takes at 128 kbit/s, for half an hour. */
const guessedSize = ({ listedSize, duration = 1800 }: Planned) => listedSize ?? duration * 16_000;
/** A date in a listing may be rounded, so only an episode's own puts it just outside. */
const roughness = 2 * day;

const bornAt = ({ pickedAt, publishedAt, sortAt }: Planned) => pickedAt ?? publishedAt ?? sortAt;

/** When an episode had been heard to its end, at the earliest: apps report a play after a few minutes of it. */
function heardAt({
  playedAt,
  createdAt = 0,
  pickedAt = createdAt,
  position,
  duration = 0,
}: Planned): number | undefined {
  const isHalfway = position !== undefined && position > 0 && position < duration * 0.95;
  return playedAt === undefined || playedAt < pickedAt || isHalfway ? undefined : playedAt + duration * second;
}

/** When time alone takes an episode out, and on what ground. */
export function endOf(episode: Planned, { keepDays, keepAfterListening }: Rules): { at: number; ground: Ground } {
  const old = bornAt(episode) + (keepDays ?? Infinity) * day;
  const heard = (heardAt(episode) ?? Infinity) + (keepAfterListening ?? Infinity) * second;
  return heard <= old ? { at: heard, ground: 'listened' } : { at: old, ground: 'age' };
}

/** Only under these limits does one episode's state depend on the others. */
export const isRoomLimited = ({ keepLast, keepBytes }: Rules) => (keepLast ?? keepBytes) !== undefined;

/** Room under the limits of count and size, given out newest first. Once one does not fit, no older one does. */
function roomFor({ keepLast = Infinity, keepBytes = Infinity }: Rules) {
  let [count, bytes] = [0, 0];
  let full: Ground | undefined;
  return (known: number, likely = known): Ground | undefined => {
    // One that could never fit must not take all the others with it.
    if (known > keepBytes) return 'size';
    full ??= count >= keepLast ? 'count' : bytes + known > keepBytes ? 'size' : undefined;
    [count, bytes] = [count + 1, bytes + likely];
    return full;
  };
}

/**
 * Only stored episodes push a stored one out, so nothing is deleted before its successor has arrived. What the user has
 * heard or set aside keeps its place, or each deletion would bring an older episode in.
 */
export function plan(episodes: Planned[], rules: Rules, now: number): Map<string, State> {
  const [stored, wanted] = [roomFor(rules), roomFor(rules)];
  const passes = filterOf(rules, now);
  const since = sinceOf(rules) ?? -Infinity;
  const archived = (reason: Ground): State => ({ status: 'archived', reason });

  function stateOf(episode: Planned): State {
    const { status, reason, pinned, pickedAt, publishedAt, size } = episode;
    const isSetAside = status === 'skipped' && (reason === 'by_user' || reason === 'deleted');
    if (isSetAside) wanted(0);
    if (isSetAside || status === 'error') return { status, reason };
    const ready: State =
      status === 'downloaded'
        ? { status }
        : episode.isLive
          ? { status: 'upcoming', reason: 'live' }
          : { status: 'queued' };
    if (pinned) return ready;

    const end = endOf(episode, rules);
    if (end.at <= now && end.ground === 'listened') wanted(0);
    if (end.at <= now) return archived(end.ground);
    if (pickedAt === undefined && (publishedAt ?? episode.sortAt + roughness) < since) return archived('since');
    if (status === 'downloaded') {
      wanted(size ?? 0);
      const ground = stored(size ?? 0);
      return ground ? archived(ground) : ready;
    }

    if (pickedAt === undefined) {
      if (!passes(episode)) return { status: 'skipped', reason: 'filter' };
      if (rules.download === 'picked') return { status: 'skipped', reason: 'not_picked' };
      const isFresh = rules.delay && publishedAt !== undefined && publishedAt + rules.delay * second > now;
      if (isFresh && !episode.isLive) return { status: 'upcoming', reason: 'delay' };
    }
    const ground = episode.isLive ? undefined : wanted(size ?? 0, size ?? guessedSize(episode));
    return ground ? archived(ground) : ready;
  }

  const newestFirst = episodes.toSorted((a, b) => rankOf(b) - rankOf(a) || (a.id < b.id ? -1 : 1));
  return new Map(newestFirst.map((episode) => [episode.id, stateOf(episode)]));
}
