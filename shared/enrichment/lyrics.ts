import { z } from 'zod';
import type { Owner } from '../accounts/viewer.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { ownerOfTrack } from '../catalog/libraries.ts';
import { unknownArtist } from '../catalog/track.ts';
import type { Track } from '../catalog/tracks.ts';
import type { Items } from '../library/items.ts';
import type { Lyrics } from '../media/lyrics.ts';
import { parseLyrics } from '../media/lyrics.ts';
import { clip } from '../text.ts';
import { day, second } from '../time.ts';
import type { ServiceDeps } from './service.ts';
import { openServices, unlessFailed } from './service.ts';

type Deps = ServiceDeps & { items: Items };

const Found = z.object({ syncedLyrics: z.string().nullish(), plainLyrics: z.string().nullish() });

/** A track's own lyrics or, where it has none, those of LRCLIB. The file stays as it is. */
export async function lyricsFor(deps: Deps, catalog: Catalog, track: Track): Promise<Lyrics | undefined> {
  const text = track.hasLyrics
    ? (await deps.items.find(ownerOfTrack(catalog, track), track.id))?.tags.lyrics
    : await unlessFailed(lookUpLyrics(deps, catalog.owner, track));
  return text ? parseLyrics(text) : undefined;
}

async function lookUpLyrics(deps: Deps, owner: Owner, { title, artist, duration, subscriptionId }: Track) {
  // LRCLIB tells versions apart by their length, and takes none over an hour.
  const isSong = !subscriptionId && artist !== unknownArtist && duration >= 1 && duration <= 3600;
  const [lrclib] = isSong ? await openServices(deps, ['lrclib'], 4 * second) : [];
  if (!lrclib) return undefined;

  const memo = deps.memos(owner, ['lyrics', artist, title, duration.toFixed()], z.string());
  const known = await memo.read();
  if (known !== undefined) return known;
  // The album is left out, since one that is named a little differently finds nothing.
  const url = lrclib.urlOf('api/get', { track_name: title, artist_name: artist, duration: duration.toFixed() });
  const found = await lrclib.ask(url, Found, { alsoRead: [404] });
  const text = clip(found.syncedLyrics || found.plainLyrics || '', 32_000);
  return memo.write(text, (text ? 90 : 7) * day);
}
