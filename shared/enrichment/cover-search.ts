// Each service's way to find the covers of an album.

import { z } from 'zod';
import { readable } from '../lenient.ts';
import type { ServiceName } from './addresses.ts';
import { listOnDeezer } from './deezer.ts';
import type { Service } from './service.ts';

export interface CoverFind {
  title: string;
  artist?: string;
  url: string;
  /** For where `url` turns out to hold nothing. */
  smallerUrl?: string;
  thumbnailUrl: string;
}

export interface AlbumName {
  album: string;
  artist: string;
}

export const coversPerService = 6;

/** MusicBrainz and Deezer both take a phrase in quotation marks. */
const phrase = (text: string) => `"${text.replace(/["\\]/g, ' ')}"`;
const Entries = z.array(z.unknown());

export const coverSearches = {
  async musicbrainz(service, { album, artist }) {
    const Group = z.object({
      id: z.guid(),
      title: z.string(),
      'artist-credit': z.array(z.object({ name: z.string() })).default([]),
    });
    const query = `releasegroup:${phrase(album)} AND artist:${phrase(artist)}`;
    const url = service.urlOf('ws/2/release-group', { query, limit: coversPerService, fmt: 'json' });
    const answer = await service.ask(url, z.object({ 'release-groups': Entries }));
    return readable(Group, answer['release-groups']).map(({ id, title, 'artist-credit': credits }) => {
      const front = (side: number) => service.urlOf(`release-group/${id}/front-${side}`, {}, 'coverartarchive').href;
      return { title, artist: credits[0]?.name, url: front(1200), smallerUrl: front(500), thumbnailUrl: front(250) };
    });
  },

  async deezer(service, { album, artist }) {
    const Album = z.object({
      title: z.string(),
      artist: z.object({ name: z.string() }),
      cover_xl: z.url(),
      cover_medium: z.url(),
    });
    const query = { q: `artist:${phrase(artist)} album:${phrase(album)}`, limit: coversPerService };
    const albums = await listOnDeezer(service, 'search/album', query, Album);
    return albums.map((each) => ({
      title: each.title,
      artist: each.artist.name,
      url: each.cover_xl,
      thumbnailUrl: each.cover_medium,
    }));
  },

  async itunes(service, { album, artist }) {
    const Album = z.object({ collectionName: z.string(), artistName: z.string(), artworkUrl100: z.url() });
    const url = service.urlOf('search', {
      term: `${artist} ${album}`,
      media: 'music',
      entity: 'album',
      limit: coversPerService,
    });
    const { results } = await service.ask(url, z.object({ results: Entries }), { throttlesWith403: true });
    return readable(Album, results).map(({ collectionName: title, artistName, artworkUrl100 }) => {
      // Only small ones are listed, but the address takes any size.
      const sized = (side: number) => artworkUrl100.replace(/100x100(?=[^/]*$)/, `${side}x${side}`);
      return { title, artist: artistName, url: sized(1200), thumbnailUrl: sized(250) };
    });
  },

  async discogs(service, { album, artist }) {
    const Release = z.object({ title: z.string(), cover_image: z.url(), thumb: z.url() });
    const url = service.urlOf('database/search', {
      type: 'release',
      release_title: album,
      artist,
      per_page: coversPerService,
    });
    const headers = { authorization: `Discogs token=${service.secret}` };
    const { results } = await service.ask(url, z.object({ results: Entries }), { headers });
    return readable(Release, results).map(({ title, cover_image, thumb }) => ({
      title,
      url: cover_image,
      thumbnailUrl: thumb,
    }));
  },
} satisfies Partial<Record<ServiceName, (service: Service, name: AlbumName) => Promise<CoverFind[]>>>;
