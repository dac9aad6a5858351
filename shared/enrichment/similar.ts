import { z } from 'zod';
import type { Owner } from '../accounts/viewer.ts';
import type { Artist } from '../catalog/artists.ts';
import { findArtist, similarArtists } from '../catalog/artists.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { artistIdFor } from '../catalog/track.ts';
import { plain } from '../catalog/words.ts';
import { Failure } from '../jobs/failure.ts';
import { clip, oneLine } from '../text.ts';
import { day, second } from '../time.ts';
import { listOnDeezer } from './deezer.ts';
import { callLastFm } from './last-fm.ts';
import type { Service, ServiceDeps } from './service.ts';
import { openServices, unlessFailed } from './service.ts';

const maxNames = 50;
const Names = z.array(z.object({ name: z.string() }));

async function fromLastFm(lastFm: Service, artist: string) {
  const Similar = z.object({ similarartists: z.object({ artist: Names }).optional() });
  const answer = await callLastFm(
    lastFm,
    { method: 'artist.getSimilar', artist, autocorrect: 1, limit: maxNames },
    Similar,
  ).catch((error: unknown) =>
    error instanceof Failure && error.reason === 'unsupported' ? undefined : Promise.reject(error),
  );
  return answer?.similarartists?.artist ?? [];
}

async function fromDeezer(deezer: Service, artist: string) {
  const Artist = z.object({ id: z.int(), name: z.string(), nb_fan: z.number().catch(0) });
  const found = await listOnDeezer(deezer, 'search/artist', { q: artist }, Artist);
  // Deezer lists unknown namesakes ahead of a famous artist.
  const same = found.sort((a, b) => b.nb_fan - a.nb_fan).find(({ name }) => plain(name) === plain(artist));
  return same ? listOnDeezer(deezer, `artist/${same.id}/related`, { limit: maxNames }, Artist) : [];
}

async function namesLike(deps: ServiceDeps, owner: Owner, artist: string): Promise<string[]> {
  for (const service of await openServices(deps, ['lastfm', 'deezer'], 3 * second)) {
    const memo = deps.memos(owner, ['similar', service.name, artist], z.array(z.string()));
    const ask = async () => {
      const found = await (service.name === 'lastfm' ? fromLastFm : fromDeezer)(service, artist);
      return memo.write(
        found.slice(0, maxNames).map(({ name }) => clip(oneLine(name), 200)),
        30 * day,
      );
    };
    const names = (await memo.read()) ?? (await unlessFailed(ask()));
    if (names?.length) return names;
  }
  return [];
}

/** Those of the library that a service names come first, and then those in the same genres. */
export async function artistsLike(deps: ServiceDeps, catalog: Catalog, id: string, limit: number) {
  const artist = findArtist(catalog, id);
  const names = artist && limit > 0 ? await namesLike(deps, catalog.owner, artist.name) : [];
  const held = (name: string) => findArtist(catalog, artistIdFor(catalog.owner, name));
  const all = [...names.flatMap((name) => held(name) ?? []), ...similarArtists(catalog, id, limit)];
  const once = new Map<string, Artist>(all.filter((other) => other.id !== id).map((other) => [other.id, other]));
  return { held: [...once.values()].slice(0, limit), elsewhere: names.filter((name) => !held(name)).slice(0, limit) };
}
