import { z } from 'zod';
import { Id } from '../../../events/id.ts';
import {
  countAlbums,
  coverAmong,
  findAlbum,
  listAlbums,
  listDecades,
  listGenres,
} from '../../../shared/catalog/albums.ts';
import { countArtists, findArtist, listArtists } from '../../../shared/catalog/artists.ts';
import { mix } from '../../../shared/catalog/mix.ts';
import { searchAlbums, searchArtists, searchPlaylists, searchTracks } from '../../../shared/catalog/search.ts';
import { AlbumSort, TrackSort } from '../../../shared/catalog/sorts.ts';
import { countTracksThatFit, listTracks, tracksWithIds } from '../../../shared/catalog/tracks.ts';
import { artistsLike } from '../../../shared/enrichment/similar.ts';
import { missing } from '../../../shared/faults.ts';
import { parsePath } from '../../../shared/library/paths.ts';
import { requireTrack } from '../../../shared/listening/marks.ts';
import { meetSongs } from '../../../shared/providers/adopt.ts';
import { asAlbum } from '../../../shared/providers/as-library.ts';
import { openArtist, openCollection } from '../../../shared/providers/browse.ts';
import { withProviders } from '../../../shared/providers/merge.ts';
import { ById, countedListOf, Figure, Flag, listOf, Paging, PathText, pageOf, Scrolling } from '../fields.ts';
import { catalogRoute } from '../route.ts';
import {
  AlbumView,
  ArtistView,
  PlaylistView,
  TrackView,
  viewAlbum,
  viewArtist,
  viewPlaylist,
  viewTrack,
} from '../views.ts';

const Genre = z.string().max(200);
const Counts = { albumCount: z.int(), trackCount: z.int(), coverId: Id.optional().describe('Of its newest album') };
const LibraryId = Id.optional().describe('Only what is in this one of GET /api/libraries');
const sharedFilters = {
  libraryId: LibraryId,
  artistId: Id.optional(),
  genre: Genre.optional(),
  fromYear: Figure,
  toYear: Figure,
  starred: Flag,
};
const trackFigures = { fromYear: Figure, toYear: Figure, minBpm: Figure, maxBpm: Figure, minRating: Figure };

/** An order by plays, stars, rating or resuming lists only what has any. */
const impliedBy = (sort: TrackSort | AlbumSort) => ({
  ...(sort.endsWith('Played') && { played: true }),
  ...(sort === 'starred' && { starred: true }),
  ...(sort === 'resumed' && { resumable: true }),
  ...(sort === 'rating' && { rated: true, minRating: 1 }),
});

export const browsingRoutes = {
  'GET /api/artists': catalogRoute(
    {
      summary: 'List album artists by name',
      query: Scrolling.extend({
        libraryId: LibraryId,
        starred: Flag,
        all: Flag.describe('Also those who only appear on tracks'),
      }),
      answer: countedListOf(ArtistView),
    },
    ({ catalog, query }) => {
      const filter = { ...query, albumArtistsOnly: !query.all && !query.starred };
      return pageOf(
        query,
        (window) => listArtists(catalog, filter, window),
        viewArtist,
        () => countArtists(catalog, filter),
      );
    },
  ),

  'GET /api/artists/{id}': catalogRoute(
    {
      summary: 'Read an artist, with others like them',
      params: ById,
      answer: ArtistView.extend({
        similar: z.array(ArtistView),
        similarElsewhere: z.array(z.string()).optional().describe('The names of those that are not in your library'),
        outside: z
          .object({ albums: z.array(AlbumView), tracks: z.array(TrackView) })
          .optional()
          .describe('For an artist whom only providers have'),
      }),
    },
    async ({ deps, catalog, params }) => {
      const artist = findArtist(catalog, params.id);
      if (artist) {
        const { held, elsewhere } = await artistsLike(deps, catalog, artist.id, 10);
        return {
          ...viewArtist(artist),
          similar: held.map(viewArtist),
          similarElsewhere: elsewhere.length > 0 ? elsewhere : undefined,
        };
      }
      const opened = await openArtist(deps, catalog, params.id);
      if (!opened) throw missing('artist', 'GET /api/artists lists yours.');
      return {
        ...viewArtist(opened.artist),
        similar: [],
        outside: { albums: opened.albums.map(viewAlbum), tracks: opened.tracks.map(viewTrack) },
      };
    },
  ),

  'GET /api/albums': catalogRoute(
    {
      summary: 'List albums',
      query: Scrolling.extend({ ...sharedFilters, sort: AlbumSort.default('name') }),
      answer: countedListOf(AlbumView),
    },
    ({ catalog, query }) => {
      const filter = { ...query, ...impliedBy(query.sort) };
      return pageOf(
        query,
        (window) => listAlbums(catalog, filter, query.sort, window),
        viewAlbum,
        () => countAlbums(catalog, filter),
      );
    },
  ),

  'GET /api/albums/{id}': catalogRoute(
    {
      summary: 'Read an album',
      params: ById,
      answer: AlbumView.extend({
        tracks: z.array(TrackView).optional().describe("Only a provider's album brings them along"),
      }),
    },
    async ({ deps, catalog, params }) => {
      const album = findAlbum(catalog, params.id);
      if (album) return viewAlbum(album);
      const opened = await openCollection(deps, catalog, 'album', params.id);
      if (!opened) throw missing('album', 'GET /api/albums lists yours.');
      return { ...viewAlbum(asAlbum(catalog, opened.found, opened.tracks)), tracks: opened.tracks.map(viewTrack) };
    },
  ),

  'GET /api/tracks': catalogRoute(
    {
      summary: 'List tracks',
      query: Scrolling.extend({
        ...sharedFilters,
        ...trackFigures,
        albumId: Id.optional(),
        path: PathText.optional().describe('Everything below this folder'),
        resumable: Flag,
        damaged: Flag,
        sort: TrackSort.default('album'),
      }),
      answer: countedListOf(TrackView),
    },
    ({ catalog, query: { genre, path, ...query } }) => {
      const filter = {
        ...impliedBy(query.sort),
        ...query,
        genres: genre ? [genre] : [],
        below: path ? parsePath(path) : undefined,
      };
      return pageOf(
        query,
        (window) => listTracks(catalog, filter, query.sort, window),
        viewTrack,
        () => countTracksThatFit(catalog, filter),
      );
    },
  ),

  'GET /api/tracks/{id}': catalogRoute(
    { summary: 'Read a track', params: ById, answer: TrackView },
    async ({ deps, catalog, params }) =>
      viewTrack(requireTrack(await meetSongs(deps, catalog, [params.id]), params.id)),
  ),

  'GET /api/genres': catalogRoute(
    { summary: 'List genres', query: Paging, answer: listOf(z.object({ name: z.string(), ...Counts })) },
    ({ catalog, query }) =>
      pageOf(
        query,
        (window) => listGenres(catalog, window),
        (genre) => ({ ...genre, coverId: coverAmong(catalog, { genre: genre.name }) }),
      ),
  ),

  'GET /api/decades': catalogRoute(
    { summary: 'List the decades that albums are from', answer: listOf(z.object({ decade: z.int(), ...Counts })) },
    ({ catalog }) => ({
      items: listDecades(catalog).map((row) => ({
        ...row,
        coverId: coverAmong(catalog, { fromYear: row.decade, toYear: row.decade + 9 }),
      })),
      next: null,
    }),
  ),

  'GET /api/search': catalogRoute(
    {
      summary: 'Find what has words that start with the words typed',
      query: z.object({
        q: z.string().max(200),
        libraryId: LibraryId,
        limit: z.coerce.number().int().min(1).max(500).default(20),
        offset: Figure,
        providers: Flag.describe('`false` leaves them out, and so never waits. They fill up the first page only'),
      }),
      answer: z.object({
        tracks: z.array(TrackView),
        albums: z.array(AlbumView),
        artists: z.array(ArtistView),
        playlists: z.array(PlaylistView),
        providers: z
          .array(
            z.object({
              id: Id,
              name: z.string(),
              problem: z.string().optional(),
              isStillSearching: z.boolean().optional(),
            }),
          )
          .optional()
          .describe('Those that were asked'),
      }),
    },
    async ({ deps, catalog, query: { q, libraryId, providers = true, ...window } }) => {
      const own = {
        tracks: searchTracks(catalog, q, window, libraryId),
        albums: searchAlbums(catalog, q, window, libraryId),
        artists: searchArtists(catalog, q, window, libraryId),
        playlists: searchPlaylists(catalog, q, window),
      };
      const { limit } = window;
      const limits = { tracks: limit, albums: limit, artists: limit, playlists: limit };
      const found =
        providers && !libraryId && !window.offset
          ? await withProviders(deps, catalog, q, own, limits)
          : { ...own, asked: [] };
      return {
        tracks: found.tracks.map(viewTrack),
        albums: found.albums.map(viewAlbum),
        artists: found.artists.map(viewArtist),
        playlists: found.playlists.map(viewPlaylist),
        providers: found.asked.length > 0 ? found.asked : undefined,
      };
    },
  ),

  'POST /api/auto-dj': catalogRoute(
    {
      summary: 'Choose tracks to play next',
      needs: 'read',
      body: z.strictObject({
        seedIds: z.array(Id).max(50).default([]).describe('Tracks to sound like'),
        excludedIds: z.array(Id).max(10_000).default([]).describe('What is queued or has been heard'),
        count: z.int().min(1).max(500).default(20),
        filter: z
          .strictObject({ ...trackFigures, genres: z.array(Genre).max(50).optional(), starred: z.boolean().optional() })
          .default({}),
      }),
      answer: listOf(TrackView),
    },
    ({ catalog, body: { seedIds, excludedIds, ...wish } }) => {
      const seeds = tracksWithIds(catalog, seedIds);
      return {
        items: mix(catalog, { ...wish, seeds, excludedIds: [...excludedIds, ...seedIds] }, Date.now()).map(viewTrack),
        next: null,
      };
    },
  ),
};
