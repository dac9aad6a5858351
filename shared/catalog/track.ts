// How an item appears in the catalog: which album, artists and folder it belongs to. Pure functions.

import type { Owner } from '../accounts/viewer.ts';
import { derivedId } from '../ids.ts';
import type { Item } from '../library/item.ts';
import { albumFolderOf, fold, folderOf, nameOf } from '../library/paths.ts';
import type { Tags } from '../media/tags.ts';

export const variousArtists = 'Various Artists';
const unknownArtist = 'Unknown Artist';

export interface Credit {
  id: string;
  name: string;
}

/** All that a list shows of an item. Lyrics and chapters are read from its row. */
export interface TrackFacts
  extends Pick<
      Item,
      | 'id'
      | 'path'
      | 'objectKey'
      | 'size'
      | 'mimeType'
      | 'duration'
      | 'codec'
      | 'bitrate'
      | 'sampleRate'
      | 'channels'
      | 'hasVideo'
      | 'coverId'
      | 'createdAt'
    >,
    Pick<
      Tags,
      'albumArtist' | 'track' | 'disc' | 'compilation' | 'comment' | 'bpm' | 'isrc' | 'musicBrainz' | 'replayGain'
    > {
  title: string;
  artist: string;
  artists: Credit[];
  album: string;
  albumId: string;
  folderId: string;
  year?: number;
  genres: string[];
  hasLyrics: boolean;
}

export const artistIdFor = (owner: Owner, name: string) => derivedId(owner.id, 'artist', fold(name));
export const folderIdFor = (owner: Owner, path: string) => derivedId(owner.id, 'folder', fold(path));

export function factsOf(owner: Owner, item: Item): TrackFacts {
  const {
    id,
    path,
    objectKey,
    size,
    mimeType,
    duration,
    codec,
    bitrate,
    sampleRate,
    channels,
    hasVideo,
    coverId,
    createdAt,
    tags,
  } = item;
  const { track, disc, compilation, comment, bpm, isrc, musicBrainz, replayGain } = tags;
  const artist = tags.artist ?? tags.albumArtist ?? unknownArtist;
  const albumArtist = tags.albumArtist ?? (compilation && tags.album ? variousArtists : undefined);
  const albumFolder = albumFolderOf(path);
  const album = tags.album ?? (nameOf(albumFolder) || 'Unknown Album');
  // Neither year nor track artist splits an album. Without an album artist, its folder holds it together.
  const albumId = derivedId(
    owner.id,
    'album',
    fold(album),
    albumArtist && tags.album ? `by ${fold(albumArtist)}` : `in ${fold(albumFolder)}`,
  );
  return {
    id,
    path,
    objectKey,
    size,
    mimeType,
    duration,
    codec,
    bitrate,
    sampleRate,
    channels,
    hasVideo,
    coverId,
    createdAt,
    track,
    disc,
    compilation,
    comment,
    bpm,
    isrc,
    musicBrainz,
    replayGain,
    artist,
    albumArtist,
    album,
    albumId,
    title: tags.title ?? nameOf(path),
    artists: (tags.artists ?? [artist]).map((name) => ({ id: artistIdFor(owner, name), name })),
    folderId: folderIdFor(owner, folderOf(path)),
    year: Number(/\d{4}/.exec(tags.date ?? '')?.[0]) || undefined,
    genres: tags.genres ?? [],
    hasLyrics: tags.lyrics !== undefined,
  };
}
