// A user's links to Last.fm and ListenBrainz, and the plays that wait for each.

import { z } from 'zod';
import type { Owner } from '../accounts/viewer.ts';
import { derivedId } from '../ids.ts';
import { Failure } from '../jobs/failure.ts';
import { partitions, ttlOf } from '../table/layout.ts';
import { takePage } from '../table/paging.ts';
import { changeRow } from '../table/revisions.ts';
import type { Table } from '../table/table.ts';
import { day, isoTime } from '../time.ts';
import type { Service } from './service.ts';

export const ScrobblerName = z.enum(['lastfm', 'listenbrainz']);
export type ScrobblerName = z.infer<typeof ScrobblerName>;

export const Scrobble = z.object({
  artist: z.string(),
  title: z.string(),
  album: z.string().optional(),
  track: z.int().optional(),
  duration: z.number(),
  recordingId: z.string().optional(),
  /** When it began. */
  at: z.number(),
});
export type Scrobble = z.infer<typeof Scrobble>;

/** The service has understood a question, and will never take what is in it. No other failure costs a play. */
export class Refused extends Failure {
  constructor(message: string) {
    super('unsupported', message);
  }
}

export interface ScrobblerKind {
  signIn(service: Service, token: string): Promise<{ account: string; secret: string }>;
  announce(service: Service, secret: string, playing: Scrobble): Promise<unknown>;
  submit(service: Service, secret: string, scrobbles: Scrobble[]): Promise<unknown>;
}

export const Scrobbler = z.object({
  v: z.literal(1),
  id: z.string(),
  revision: z.int(),
  service: ScrobblerName,
  account: z.string(),
  sealed: z.string(),
  /** Still to be announced. */
  playing: Scrobble.optional(),
  /** Without `retryAt`, it waits to be linked again. */
  trouble: z.object({ failures: z.int(), message: z.string(), retryAt: z.number().optional() }).optional(),
  createdAt: z.number(),
});
export type Scrobbler = z.infer<typeof Scrobbler>;

/** Last.fm takes no older play. */
export const maxScrobbleAge = 14 * day;

const Queued = z.object({ v: z.literal(1), sk: z.string(), scrobble: Scrobble, expiresAt: z.number() });
export type Queued = z.infer<typeof Queued>;

export const scrobblerPrefix = 'LINK#';
export const scrobblerIdFor = (owner: Owner, service: ScrobblerName) => derivedId(owner.id, service);
const keyOf = (owner: Owner, sk: string) => ({ pk: partitions.scrobblers + owner.id, sk });

export function openScrobblers(table: Table) {
  return {
    list: (owner: Owner) => table.all(Scrobbler, { pk: partitions.scrobblers + owner.id, prefix: scrobblerPrefix }),
    put: (owner: Owner, link: Scrobbler) => table.put({ ...keyOf(owner, scrobblerPrefix + link.id), ...link }),
    remove: (owner: Owner, id: string) => table.remove(keyOf(owner, scrobblerPrefix + id), { holding: ['id', id] }),
    change: (owner: Owner, id: string, edit: (link: Scrobbler) => Scrobbler) =>
      changeRow(table, Scrobbler, keyOf(owner, scrobblerPrefix + id), edit),

    /** A play's row outlives its sending, so one that is reported again is not queued again. */
    enqueue(owner: Owner, { id }: Scrobbler, playId: string, scrobble: Scrobble) {
      const expiresAt = scrobble.at + 2 * maxScrobbleAge;
      const listedAs = `${id}#${isoTime(scrobble.at)}#${playId}`;
      return table.put(
        { ...keyOf(owner, `PLAY#${id}#${playId}`), v: 1, scrobble, listedAs, expiresAt, ...ttlOf(expiresAt) },
        { absent: true },
      );
    },

    /** The oldest first. */
    async waiting(owner: Owner, { id }: Scrobbler, limit: number) {
      const rows = table.range(Queued, {
        pk: partitions.scrobblers + owner.id,
        index: 'listed',
        prefix: `${id}#`,
        rowsPerRead: limit + 1,
      });
      return (await takePage(rows, limit)).items;
    },

    settle: (owner: Owner, queued: Queued) =>
      table.put({ ...keyOf(owner, queued.sk), ...queued, ...ttlOf(queued.expiresAt) }),
  };
}

export type Scrobblers = ReturnType<typeof openScrobblers>;
