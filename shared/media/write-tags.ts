import * as taglib from 'node-taglib-sharp';
import type { FileFormat, TagDialect } from './formats.ts';
import { renumberPages } from './ogg.ts';
import { spliceFile } from './splice.ts';
import { type CarriedTags, type TagName, tagNames } from './tag-names.ts';
import { artistSeparator, type Chapter, type Picture, type Tags } from './tags.ts';

/** What to write. Whatever is left out stays as the file has it; an empty text or list, or 0, removes a tag. */
export interface TagEdit {
  tags: Tags;
  /** Written as well into a file that has no title, album or artist in this dialect yet. */
  basis?: Tags;
  carried?: CarriedTags;
  pictures?: Picture[];
  /** Takes the place of the front cover, and leaves the other pictures. */
  cover?: Picture;
  chapters?: Chapter[];
}

const { ByteVector, Id3v2FrameIdentifiers, PictureType, StringType, TagTypes } = taglib;

// Left alone, the library adds ID3v1 and RIFF tags, which hold no Unicode, and copies guesses between them.
taglib.MpegAudioFileSettings.defaultTagTypes = TagTypes.None;
taglib.WaveFileSettings.defaultTagTypes = TagTypes.None;
taglib.Id3v2Settings.useNumericGenres = false;

// It reads an MP4 box that it does not know, such as a list of chapters, from the wrong place, and writes that back.
const readUnknownBox = taglib.Mpeg4UnknownBox.fromFile;
taglib.Mpeg4UnknownBox.fromFile = (header, file, handlerType) => {
  file.seek(header.position + header.headerSize);
  return readUnknownBox(header, file, handlerType);
};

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
    const tags = tag.title || tag.album || tag.firstPerformer ? edit.tags : { ...edit.basis, ...edit.tags };
    for (const [name, values] of textsOf(tags, edit.carried)) setText(tag, name, values);
    setFigures(tag, tags);
    // An ID3v1 tag would go on telling the old values.
    if (Object.values(edit.tags).includes('')) file.removeTags(TagTypes.Id3v1);
    if (edit.pictures) setPictures(file, tag, edit.pictures.map(toPicture));
    if (edit.cover) setPictures(file, tag, [toPicture(edit.cover, 0), ...otherPictures(file.tag.pictures)]);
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

function textsOf(tags: Tags, carried: CarriedTags = []): [TagName, string[]][] {
  // A display name that only joins the list is written as the list; any other is kept beside it.
  const isJoined = tags.artists?.join(artistSeparator) === tags.artist;
  const values: [TagName, string | string[] | undefined][] = [
    [tagNames.title, tags.title],
    [tagNames.artist, isJoined ? tags.artists : tags.artist],
    [tagNames.artists, isJoined ? tags.artists && [] : tags.artists],
    [tagNames.album, tags.album],
    [tagNames.albumArtist, tags.albumArtist],
    [tagNames.date, tags.date],
    [tagNames.genres, tags.genres],
    [tagNames.releaseId, tags.musicBrainz?.release],
    [tagNames.artistId, tags.musicBrainz?.artist],
    [tagNames.albumArtistId, tags.musicBrainz?.albumArtist],
    [tagNames.trackGain, decibels(tags.replayGain?.trackGain)],
    [tagNames.trackPeak, tags.replayGain?.trackPeak?.toFixed(6)],
    [tagNames.albumGain, decibels(tags.replayGain?.albumGain)],
    [tagNames.albumPeak, tags.replayGain?.albumPeak?.toFixed(6)],
    ...carried,
  ];
  return values.flatMap(([name, value]) => (value === undefined ? [] : [[name, [value].flat().filter(Boolean)]]));
}

const decibels = (gain: number | undefined) => (gain === undefined ? undefined : `${gain.toFixed(2)} dB`);

function setText(tag: taglib.Tag, name: TagName, values: string[]) {
  if (tag instanceof taglib.XiphComment) {
    tag.setFieldAsStrings(name.vorbis, ...values);
  } else if (tag instanceof taglib.Mpeg4AppleTag) {
    if (name.mp4.length > 4) tag.setItunesStrings('com.apple.iTunes', name.mp4, ...values);
    else setAtom(tag, name.mp4, values);
  } else if (tag instanceof taglib.Id3v2Tag) {
    const identifier = Id3v2FrameIdentifiers[name.id3];
    if (identifier) tag.setTextFrame(identifier, ...values);
    else setUserText(tag, name.id3, values);
  }
}

/** Each value gets a box of its own. The library's way would join them into one text. */
function setAtom(tag: taglib.Mpeg4AppleTag, atom: string, values: string[]) {
  tag.setQuickTimeData(
    ByteVector.fromString(atom, StringType.Latin1),
    values.map((value) => ByteVector.fromString(value, StringType.UTF8)),
    taglib.Mpeg4AppleDataBoxFlagType.ContainsText,
  );
}

function setUserText(tag: taglib.Id3v2Tag, description: string, values: string[]) {
  const { Id3v2UserTextInformationFrame: UserText } = taglib;
  for (const frame of [...tag.frames]) {
    if (frame instanceof UserText && frame.description.toUpperCase() === description.toUpperCase())
      tag.removeFrame(frame);
  }
  if (values.length > 0) tag.addFrame(Object.assign(UserText.fromDescription(description), { text: values }));
}

/** Tags that each dialect stores in a form of its own. */
function setFigures(tag: taglib.Tag, tags: Tags) {
  const count = (value: number) => Math.min(Math.max(Math.round(value), 0), 0xffff);
  if (tags.track !== undefined) tag.track = count(tags.track);
  if (tags.trackTotal !== undefined) tag.trackCount = count(tags.trackTotal);
  if (tags.disc !== undefined) tag.disc = count(tags.disc);
  if (tags.discTotal !== undefined) tag.discCount = count(tags.discTotal);
  if (tags.compilation !== undefined) tag.isCompilation = tags.compilation;
  if (tags.comment !== undefined) tag.comment = tags.comment;
  if (tags.isrc !== undefined) tag.isrc = tags.isrc;
  if (tags.musicBrainz?.recording) tag.musicBrainzTrackId = tags.musicBrainz.recording;
  if (tags.lyrics !== undefined) {
    // Timed lyrics in a frame of their own would be read in the place of the new ones.
    if (tag instanceof taglib.Id3v2Tag && Id3v2FrameIdentifiers.SYLT) tag.removeFrames(Id3v2FrameIdentifiers.SYLT);
    tag.lyrics = tags.lyrics;
  }
  // In a Vorbis comment the library calls it TEMPO, which few others read.
  if (tags.bpm !== undefined && tag instanceof taglib.XiphComment) tag.setFieldAsUint('BPM', count(tags.bpm));
  else if (tags.bpm !== undefined) tag.beatsPerMinute = count(tags.bpm);
}

function setChapters(tag: taglib.XiphComment, chapters: Chapter[]) {
  chapters.forEach(({ start, title }, index) => {
    const field = `CHAPTER${String(index + 1).padStart(3, '0')}`;
    const hours = String(Math.floor(start / 3600)).padStart(2, '0');
    tag.setFieldAsStrings(field, hours + new Date(Math.round(start * 1000)).toISOString().slice(13, 23));
    tag.setFieldAsStrings(`${field}NAME`, title);
  });
}

/** FLAC has blocks for pictures, beside the comments that hold them in Ogg. */
function setPictures(file: taglib.File, tag: taglib.Tag, pictures: taglib.IPicture[]) {
  tag.pictures = [];
  (file instanceof taglib.FlacFile ? file.tag : tag).pictures = pictures;
}

function otherPictures(pictures: taglib.IPicture[]) {
  const front = pictures.find(({ type }) => type === PictureType.FrontCover) ?? pictures[0];
  return pictures.filter((picture) => picture !== front);
}

function toPicture({ data, mimeType }: Picture, index: number) {
  // ID3 allows one picture for each description.
  const [type, description] = index === 0 ? [PictureType.FrontCover, ''] : [PictureType.Other, `Picture ${index + 1}`];
  return taglib.Picture.fromFullData(ByteVector.fromByteArray(data), type, mimeType, description);
}
