import { symlink } from 'node:fs/promises';
import { type ICommonTagsResult, parseFile } from 'music-metadata';
import { messageOf } from '../faults.ts';
import { toLrc } from './lyrics.ts';
import type { Probe } from './probe.ts';
import { type CarriedTags, carriedTagNames } from './tag-names.ts';
import { artistSeparator, type Picture, present, type Tags } from './tags.ts';

export interface FileTags {
  tags: Tags;
  carried: CarriedTags;
  /** The front cover first. */
  pictures: Picture[];
}

const maxPictures = 8;

/** Reads a file's tags. Broken ones are no reason to refuse its sound: ffprobe's reading then stands in. */
export async function readTags(path: string, probed: Probe, log: (line: string) => void): Promise<FileTags> {
  const common = await parseAs(path, probed.container).then(
    (metadata) => metadata.common,
    (error: unknown) => void log(`Some tags cannot be read: ${messageOf(error)}`),
  );
  const label = (name: string) => probed.labels.get(name);
  const basics = present({ title: label('title'), artist: label('artist'), album: label('album') });
  if (!common) return { tags: basics, carried: { texts: [] }, pictures: [] };

  const pictures = (common.picture ?? []).filter(({ data }) => data.length > 0);
  const isFront = ({ type }: { type?: string }) => Number(type === 'Cover (front)');
  return {
    tags: { ...basics, ...libraryTags(common, label) },
    carried: carriedTags(common),
    pictures: pictures
      .toSorted((a, b) => isFront(b) - isFront(a))
      .slice(0, maxPictures)
      // The reader leaves the end of a WMA picture's description in front of it.
      .map(({ data, format }) => ({ data: data.subarray(data.findIndex(Boolean)), mimeType: format })),
  };
}

/** The reader goes by the extension. Without one it guesses from the first bytes, and misses a padded MP3. */
async function parseAs(path: string, container: string) {
  const named = `${path}.as.${{ mov: 'mp4', matroska: 'mka' }[container] ?? container}`;
  await symlink(path, named);
  return parseFile(named);
}

function libraryTags(common: ICommonTagsResult, label: (name: string) => string | undefined): Tags {
  const artists = unsplit(common.artists, label('artist'));
  const albumArtists = unsplit(common.albumartists, label('album_artist'));
  const timedLyrics = common.lyrics?.find(({ syncText }) => syncText?.length)?.syncText;
  return present({
    title: common.title,
    artist: displayName(common.artist, common.artists, artists),
    artists,
    album: common.album,
    albumArtist: displayName(common.albumartist, common.albumartists, albumArtists),
    track: common.track.no ?? undefined,
    trackTotal: common.track.of ?? undefined,
    disc: common.disk.no ?? undefined,
    discTotal: common.disk.of ?? undefined,
    // ID3v2.3 keeps day and month in a frame apart, which only ffprobe puts together with the year.
    date: common.date ?? label('date') ?? common.year?.toString(),
    genres: common.genre,
    compilation: common.compilation || undefined,
    // iTunes keeps figures of its own in comments that have a name.
    comment: common.comment?.find(({ descriptor }) => !descriptor)?.text,
    lyrics: timedLyrics ? toLrc(timedLyrics) : common.lyrics?.find(({ text }) => text)?.text,
  });
}

/** ID3v2.3 lets a slash separate names, but far more often it belongs to one, as in AC/DC. */
const unsplit = (names: string[] | undefined, asWritten: string | undefined) =>
  asWritten && names?.join('/') === asWritten.replace(/\s*\/\s*/g, '/') ? [asWritten] : names;

/** Where a tag is repeated, the reader offers only its first value for display. */
const displayName = (offered: string | undefined, read: string[] | undefined, names: string[] | undefined) =>
  names && (offered === undefined || offered === read?.[0]) ? names.join(artistSeparator) : offered;

function carriedTags(common: ICommonTagsResult): CarriedTags {
  const values = new Map<string, unknown>(Object.entries(common));
  return {
    texts: Object.entries(carriedTagNames).flatMap(([field, name]) => {
      const texts = [values.get(field)].flat().flatMap((value) => textOf(field, value) ?? []);
      return texts.length > 0 ? [[name, texts]] : [];
    }),
    bpm: common.bpm,
    isrc: common.isrc?.[0],
    recordingId: common.musicbrainz_recordingid,
  };
}

function textOf(field: string, value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  if (typeof value !== 'object' || !value || !('dB' in value) || !('ratio' in value)) return undefined;
  const figure = Number(field.endsWith('_gain') ? value.dB : value.ratio);
  if (!Number.isFinite(figure)) return undefined;
  return field.endsWith('_gain') ? `${figure.toFixed(2)} dB` : figure.toFixed(6);
}
