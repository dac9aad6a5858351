import pMap from 'p-map';
import { z } from 'zod';
import { Id } from '../../events/id.ts';
import type { Owner } from '../accounts/viewer.ts';
import { partitions, ttlOf } from '../table/layout.ts';
import type { Table } from '../table/table.ts';
import { day } from '../time.ts';
import { albumOfSong, Find, foundArtist } from './find.ts';

/** Apps hold on to ids, in their history and their own queues. */
const keptFor = 90 * day;

const Stored = z.object({ v: z.literal(1), find: Find, expiresAt: z.number() });

const keyOf = (owner: Owner, sk: string) => ({ pk: partitions.finds + owner.id, sk });

/** An id says nothing of what it stands for, so each that is given out is noted here. */
export function openFinds(table: Table) {
  function put(owner: Owner, find: Find) {
    const expiresAt = Date.now() + keptFor;
    return table.put({ ...keyOf(owner, find.id), v: 1, find, expiresAt, ...ttlOf(expiresAt) });
  }

  return {
    find: async (owner: Owner, id: string) =>
      Id.safeParse(id).success ? (await table.get(Stored, keyOf(owner, id)))?.find : undefined,

    /** With the album and the artist of each song, which a client may go on to. */
    async note(owner: Owner, finds: Find[]) {
      const related = finds.flatMap((find): Find[] => {
        const origin = { id: find.providerId, name: find.provider };
        if (find.kind !== 'song')
          return find.kind === 'album' && find.collection.artist
            ? [foundArtist(owner, origin, find.collection.artist)]
            : [];
        const { artist, albumArtist = artist } = find.song;
        return [...albumOfSong(owner, find), ...[artist, albumArtist].map((each) => foundArtist(owner, origin, each))];
      });
      const once = new Map([...related, ...finds].map((find) => [find.id, find]));
      await pMap(once.values(), (find) => put(owner, find), { concurrency: 32 });
    },
  };
}

export type Finds = ReturnType<typeof openFinds>;
