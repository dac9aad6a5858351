// The chooser of covers. Pictures pass through us, so that no service sees a listener's browser.

import { hash } from 'node:crypto';
import pMap from 'p-map';
import { z } from 'zod';
import type { Owner } from '../accounts/viewer.ts';
import { findAlbum } from '../catalog/albums.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { listTracks } from '../catalog/tracks.ts';
import { missing } from '../faults.ts';
import { derivedId } from '../ids.ts';
import { asFault } from '../jobs/as-fault.ts';
import { Failure } from '../jobs/failure.ts';
import { maxChildren } from '../jobs/family.ts';
import type { SubmitDeps } from '../jobs/submit.ts';
import { submit } from '../jobs/submit.ts';
import { pictureTypeOf } from '../media/picture-type.ts';
import type { Picture } from '../media/tags.ts';
import type { Guard } from '../outbound/guard.ts';
import { askForBytes } from '../outbound/service.ts';
import type { Bucket } from '../storage/bucket.ts';
import { clip } from '../text.ts';
import { day, second } from '../time.ts';
import { partsOf } from '../uploads/parts.ts';
import { ServiceName } from './addresses.ts';
import type { AlbumName, CoverFind } from './cover-search.ts';
import { coverSearches, coversPerService } from './cover-search.ts';
import type { Service, ServiceDeps } from './service.ts';
import { openServices, requireService, serviceHeaders, switchedOff, unlessFailed } from './service.ts';

type Deps = ServiceDeps & SubmitDeps & { guard: Guard; bucket: Bucket };

const Offer = z.object({ service: ServiceName, url: z.string(), smallerUrl: z.string().optional() });
const offerOf = ({ memos }: Deps, owner: Owner, id: string) => memos(owner, ['cover', id], Offer);
const CoverService = z.enum(['musicbrainz', 'deezer', 'itunes', 'discogs']);

const noSuchAlbum = () => missing('album', 'GET /api/albums lists yours.');

async function readPicture({ guard }: Deps, url: string, maxBytes: number, patience: number): Promise<Picture> {
  const signal = AbortSignal.timeout(patience);
  const data = await askForBytes(guard, new URL(url), { signal, headers: serviceHeaders }, maxBytes).catch(
    (error: unknown) => {
      throw signal.aborted
        ? new Failure('unreachable', `${new URL(url).host} did not answer in time.`, 'retry')
        : error;
    },
  );
  const mimeType = pictureTypeOf(data);
  if (!mimeType) throw new Failure('unsupported', `${new URL(url).host} gives no picture.`);
  return { data, mimeType };
}

function readOffered(deps: Deps, { url, smallerUrl }: z.infer<typeof Offer>): Promise<Picture> {
  return readPicture(deps, url, 8e6, 16 * second).catch((error: unknown) => {
    if (!(smallerUrl && error instanceof Failure && error.reason === 'not_found')) throw error;
    return readPicture(deps, smallerUrl, 8e6, 6 * second);
  });
}

/** Each offer brings a small picture of itself. One that has none, as many releases in MusicBrainz, is left out. */
export async function offerCovers(deps: Deps, catalog: Catalog, albumId: string, given: Partial<AlbumName>) {
  const album = findAlbum(catalog, albumId);
  if (!album) throw noSuchAlbum();
  const services = await openServices(deps, CoverService.options);
  if (services.length === 0) throw switchedOff('A service for covers');
  const name = { album: given.album ?? album.name, artist: given.artist ?? album.artist };

  async function offer(service: Service, { title, artist, thumbnailUrl, ...urls }: CoverFind) {
    const thumbnail = await unlessFailed(readPicture(deps, thumbnailUrl, 100_000, 10 * second));
    const id = derivedId(urls.url);
    if (thumbnail) await offerOf(deps, catalog.owner, id).write({ service: service.name, ...urls }, day);
    return thumbnail
      ? [{ id, service: service.title, title: clip(title, 300), artist: artist && clip(artist, 300), thumbnail }]
      : [];
  }

  const problems: string[] = [];
  const offers = await pMap(services, async (service) => {
    const found = await coverSearches[CoverService.parse(service.name)](service, name).catch((error: unknown) => {
      if (!(error instanceof Failure)) throw error;
      problems.push(`${service.title}: ${error.message}`);
      return [];
    });
    return (await pMap(found.slice(0, coversPerService), (each) => offer(service, each))).flat();
  });
  return { offers: offers.flat(), problems };
}

/** Stores the picture as an upload, and writes it into each of the album's files as any edit of tags would. */
export async function chooseCover(deps: Deps, catalog: Catalog, albumId: string, offerId: string) {
  const { owner } = catalog;
  const album = findAlbum(catalog, albumId);
  if (!album || album.libraryId) throw noSuchAlbum();
  const offer = await offerOf(deps, owner, offerId).read();
  if (!offer) throw missing('offer', 'Search for covers again.');
  await requireService(deps, offer.service);

  const { data, mimeType } = await readOffered(deps, offer).catch(asFault);
  const cover = { sha256: hash('sha256', data), size: data.length };
  for (const { objectKey, offset, size } of partsOf(owner, cover))
    await deps.bucket.put(
      { objectKey, mimeType },
      data.subarray(offset, offset + size),
      AbortSignal.timeout(5 * second),
    );
  const children = listTracks(catalog, { albumId }, 'album', { limit: maxChildren }).map(({ id: itemId, path }) => ({
    work: { kind: 'retag' as const, itemId, tags: {}, cover },
    title: path,
  }));
  return submit(deps, owner, { work: { kind: 'batch' }, title: `A cover for ${album.name}`, children });
}
