import * as taglib from 'node-taglib-sharp';
import type { FileFormat, TagDialect } from './formats.ts';
import { renumberPages } from './ogg.ts';
import { spliceFile } from './splice.ts';
import { type CarriedTags, type TagName, tagNames } from './tag-names.ts';
import { artistSeparator, type Chapter, type Picture, type Tags } from './tags.ts';

/** What to write. Whatever is left out stays as the file has it. */
export interface TagEdit {
  tags: Tags;
  carried?: CarriedTags;
  pictures?: Picture[];
  chapters?: Chapter[];
}

const { ByteVector, Id3v2FrameIdentifiers, PictureType, StringType, TagTypes } = taglib;

// Left alone, the library adds ID3v1 and RIFF tags, which hold no Unicode, and copies guesses between them.
taglib.MpegAudioFileSettings.defaultTagTypes = TagTypes.None;
taglib.WaveFileSettings.defaultTagTypes = TagTypes.None;
taglib.Id3v2Settings.useNumericGenres = false;

const tagTypes = { id3: TagTypes.Id3v2, vorbis: TagTypes.Xiph, mp4: TagTypes.Apple } satisfies Record<
  TagDialect,
  number
>;

/** Edits the tags in place. The library works synchronously, and moves the rest of the file if they grow. */
export async function writeTags(path: string, { extension, dialect }: FileFormat, edit: TagEdit) {
  if (!dialect) return;
  const file = taglib.File.createFromPath(path, `taglib/${extension}`, taglib.ReadStyle.None);
  // Its own way moves the file in steps as small as the change: millions of them for a title in a long Ogg file.
  file.insert = (data, start, length = 0) => splice(file, path, start, length, data.toByteArray());
  file.removeBlock = (start, length) => splice(file, path, start, Math.max(length, 0), new Uint8Array());
  try {
    const tag = tagOf(file, dialect);
    for (const [name, values] of textsOf(edit)) setText(tag, name, values);
    setFigures(tag, edit);
    if (edit.pictures) tag.pictures = edit.pictures.map(toPicture);
    if (edit.chapters && tag instanceof taglib.XiphComment) setChapters(tag, edit.chapters);
    file.save();
  } finally {
    file.dispose();
  }
  if (file instanceof taglib.OggFile) await renumberPages(path);
}

/** The library remembers the length of a file that it has open, so it is made to open it anew. */
function splice(file: taglib.File, ...edit: Parameters<typeof spliceFile>) {
  file.mode = taglib.FileAccessMode.Closed;
  spliceFile(...edit);
  file.mode = taglib.FileAccessMode.Write;
}

function tagOf(file: taglib.File, dialect: TagDialect): taglib.Tag {
  const tag = file.getTag(tagTypes[dialect], true);
  // An Ogg file has one comment for each of its streams.
  return tag instanceof taglib.OggTag ? (tag.comments[0] ?? tag) : tag;
}

function textsOf({ tags, carried }: TagEdit): [TagName, string[]][] {
  // A display name that only joins the list is written as the list; any other is kept beside it.
  const isJoined = tags.artists?.join(artistSeparator) === tags.artist;
  const values: [TagName, string | string[] | undefined][] = [
    [tagNames.title, tags.title],
    [tagNames.artist, isJoined ? tags.artists : tags.artist],
    [tagNames.artists, isJoined ? undefined : tags.artists],
    [tagNames.album, tags.album],
    [tagNames.albumArtist, tags.albumArtist],
    [tagNames.date, tags.date],
    [tagNames.genres, tags.genres],
    ...(carried?.texts ?? []),
  ];
  return values.flatMap(([name, value]) => (value ? [[name, [value].flat()]] : []));
}

function setText(tag: taglib.Tag, name: TagName, values: string[]) {
  if (tag instanceof taglib.XiphComment) {
    tag.setFieldAsStrings(name.vorbis, ...values);
  } else if (tag instanceof taglib.Mpeg4AppleTag) {
    if (name.mp4.length > 4) tag.setItunesStrings('com.apple.iTunes', name.mp4, ...values);
    else tag.setQuickTimeStrings(ByteVector.fromString(name.mp4, StringType.Latin1), values);
  } else if (tag instanceof taglib.Id3v2Tag) {
    const identifier = Id3v2FrameIdentifiers[name.id3];
    if (identifier) return tag.setTextFrame(identifier, ...values);
    const frame = taglib.Id3v2UserTextInformationFrame.fromDescription(name.id3);
    frame.text = values;
    tag.addFrame(frame);
  }
}

/** Tags that each dialect stores in a form of its own. */
function setFigures(tag: taglib.Tag, { tags, carried }: TagEdit) {
  const count = (value: number) => Math.min(Math.max(Math.round(value), 0), 0xffff);
  if (tags.track) tag.track = count(tags.track);
  if (tags.trackTotal) tag.trackCount = count(tags.trackTotal);
  if (tags.disc) tag.disc = count(tags.disc);
  if (tags.discTotal) tag.discCount = count(tags.discTotal);
  if (tags.compilation) tag.isCompilation = true;
  if (tags.comment) tag.comment = tags.comment;
  if (tags.lyrics) tag.lyrics = tags.lyrics;
  // In a Vorbis comment the library calls it TEMPO, which few others read.
  if (carried?.bpm && tag instanceof taglib.XiphComment) tag.setFieldAsUint('BPM', count(carried.bpm));
  else if (carried?.bpm) tag.beatsPerMinute = count(carried.bpm);
  if (carried?.isrc) tag.isrc = carried.isrc;
  if (carried?.recordingId) tag.musicBrainzTrackId = carried.recordingId;
}

function setChapters(tag: taglib.XiphComment, chapters: Chapter[]) {
  chapters.forEach(({ start, title }, index) => {
    const field = `CHAPTER${String(index + 1).padStart(3, '0')}`;
    const hours = String(Math.floor(start / 3600)).padStart(2, '0');
    tag.setFieldAsStrings(field, hours + new Date(Math.round(start * 1000)).toISOString().slice(13, 23));
    tag.setFieldAsStrings(`${field}NAME`, title);
  });
}

function toPicture({ data, mimeType }: Picture, index: number) {
  // ID3 allows one picture for each description.
  const [type, description] = index === 0 ? [PictureType.FrontCover, ''] : [PictureType.Other, `Picture ${index + 1}`];
  return taglib.Picture.fromFullData(ByteVector.fromByteArray(data), type, mimeType, description);
}
