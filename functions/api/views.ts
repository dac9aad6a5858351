// The catalog's things as the native API shows them.

import { z } from 'zod';
import { Id } from '../../events/id.ts';
import type { Album } from '../../shared/catalog/albums.ts';
import type { Artist } from '../../shared/catalog/artists.ts';
import type { PlaylistSummary } from '../../shared/catalog/playlists.ts';
import type { Marked, Track } from '../../shared/catalog/tracks.ts';
import { Tags } from '../../shared/media/tags.ts';
import { SmartRules } from '../../shared/playlists/rules.ts';
import { isoTime, optionalTime } from '../../shared/time.ts';
import { Time } from './fields.ts';

const CoverId = Id.optional().describe('For GET /api/art/{id}');
const LibraryId = Id.optional().describe(
  'Set for what lies in a library that was granted to you, and cannot be changed',
);
const provider = z
  .string()
  .optional()
  .describe('The name of the provider that has it, while it is not in your library');
const marks = { starredAt: Time.optional(), rating: z.int().optional() };

const viewMarks = ({ starredAt, rating }: Marked) => ({
  starredAt: optionalTime(starredAt),
  rating: rating ?? undefined,
});

export const TrackView = Tags.pick({
  albumArtist: true,
  track: true,
  disc: true,
  compilation: true,
  comment: true,
  bpm: true,
  isrc: true,
  musicBrainz: true,
  replayGain: true,
}).extend({
  id: Id.describe('The id of its item'),
  title: z.string(),
  artist: z.string(),
  artists: z.array(z.object({ id: Id, name: z.string() })),
  album: z.string(),
  albumId: Id,
  year: z.int().optional(),
  genres: z.array(z.string()),
  duration: z.number(),
  size: z.int(),
  mimeType: z.string(),
  codec: z.string(),
  bitrate: z.int().optional(),
  sampleRate: z.int().optional(),
  channels: z.int().optional(),
  hasVideo: z.boolean(),
  hasLyrics: z.boolean(),
  hasChapters: z.boolean().optional(),
  hasWaveform: z.boolean().optional(),
  subscriptionId: Id.optional().describe('Set for the file of an episode, which has no album or artist to go to'),
  path: z.string(),
  libraryId: LibraryId,
  provider,
  coverId: CoverId,
  cachedUntil: Time.optional().describe("Set while a provider's song has a file here that is not kept"),
  ...marks,
  playCount: z.int(),
  skipCount: z.int(),
  playedAt: Time.optional(),
  resume: z.object({ position: z.number(), comment: z.string().optional(), updatedAt: Time }).optional(),
  damage: z.string().optional().describe('Set where the analysis found that the file does not decode as it should'),
  createdAt: Time,
});

export function viewTrack({
  objectKey: _key,
  folderId: _folder,
  extras: _extras,
  cached,
  resume,
  ...track
}: Track): z.input<typeof TrackView> {
  return {
    ...track,
    ...viewMarks(track),
    provider: cached?.provider,
    cachedUntil: optionalTime(cached?.until),
    playedAt: optionalTime(track.playedAt),
    resume: resume && { position: resume.position, comment: resume.comment, updatedAt: isoTime(resume.updatedAt) },
    createdAt: isoTime(track.createdAt),
  };
}

export const AlbumView = z.object({
  id: Id,
  name: z.string(),
  artist: z.string(),
  artistId: Id,
  year: z.int().optional(),
  genre: z.string().optional(),
  compilation: z.boolean(),
  musicBrainzId: z.string().optional(),
  libraryId: LibraryId,
  provider,
  coverId: CoverId,
  trackCount: z.int(),
  duration: z.number(),
  ...marks,
  playCount: z.int(),
  playedAt: Time.optional(),
  createdAt: Time,
});

export const viewAlbum = ({ isCompilation, ...album }: Album): z.input<typeof AlbumView> => ({
  ...album,
  ...viewMarks(album),
  year: album.year ?? undefined,
  genre: album.genre ?? undefined,
  compilation: Boolean(isCompilation),
  musicBrainzId: album.musicBrainzId ?? undefined,
  coverId: album.coverId ?? undefined,
  libraryId: album.libraryId ?? undefined,
  playedAt: optionalTime(album.playedAt),
  createdAt: isoTime(album.createdAt),
});

export const ArtistView = z.object({
  id: Id,
  name: z.string(),
  provider,
  coverId: CoverId,
  albumCount: z.int(),
  trackCount: z.int(),
  ...marks,
});

export const viewArtist = ({ sortName: _sortName, ...artist }: Artist): z.input<typeof ArtistView> => ({
  ...artist,
  ...viewMarks(artist),
  coverId: artist.coverId ?? undefined,
});

export const PlaylistView = z.object({
  id: Id,
  name: z.string(),
  comment: z.string().optional(),
  rules: SmartRules.optional().describe('Set for a smart playlist'),
  provider,
  coverId: CoverId,
  trackCount: z.int(),
  duration: z.number(),
  revision: z.int(),
  createdAt: Time,
  updatedAt: Time,
});

export const viewPlaylist = (playlist: PlaylistSummary): z.input<typeof PlaylistView> => ({
  ...playlist,
  coverId: playlist.coverId ?? undefined,
  createdAt: isoTime(playlist.createdAt),
  updatedAt: isoTime(playlist.updatedAt),
});

export const PartLinks = z.array(z.object({ offset: z.int(), size: z.int(), url: z.string() }));
