import type { ICommonTagsResult } from 'music-metadata';

/**
 * What a text tag is called in each dialect, as MusicBrainz Picard has it. Four capitals are an ID3 frame and
 * four characters an MP4 atom; any longer name is a user-defined field.
 */
export interface TagName {
  id3: string;
  vorbis: string;
  mp4: string;
}

const name = (id3: string, vorbis: string, mp4: string): TagName => ({ id3, vorbis, mp4 });
const custom = (vorbis: string, others = vorbis) => name(others, vorbis, others);

export const tagNames = {
  title: name('TIT2', 'TITLE', '©nam'),
  artist: name('TPE1', 'ARTIST', '©ART'),
  artists: custom('ARTISTS'),
  album: name('TALB', 'ALBUM', '©alb'),
  albumArtist: name('TPE2', 'ALBUMARTIST', 'aART'),
  date: name('TDRC', 'DATE', '©day'),
  genres: name('TCON', 'GENRE', '©gen'),
  releaseId: custom('MUSICBRAINZ_ALBUMID', 'MusicBrainz Album Id'),
  artistId: custom('MUSICBRAINZ_ARTISTID', 'MusicBrainz Artist Id'),
  albumArtistId: custom('MUSICBRAINZ_ALBUMARTISTID', 'MusicBrainz Album Artist Id'),
  trackGain: custom('REPLAYGAIN_TRACK_GAIN'),
  trackPeak: custom('REPLAYGAIN_TRACK_PEAK'),
  albumGain: custom('REPLAYGAIN_ALBUM_GAIN'),
  albumPeak: custom('REPLAYGAIN_ALBUM_PEAK'),
};

/** Tags that the library does not use, and that a conversion carries over all the same. */
export const carriedTagNames = {
  composer: name('TCOM', 'COMPOSER', '©wrt'),
  lyricist: name('TEXT', 'LYRICIST', 'LYRICIST'),
  conductor: name('TPE3', 'CONDUCTOR', 'CONDUCTOR'),
  remixer: name('TPE4', 'REMIXER', 'REMIXER'),
  label: name('TPUB', 'LABEL', 'LABEL'),
  copyright: name('TCOP', 'COPYRIGHT', 'cprt'),
  grouping: name('TIT1', 'GROUPING', '©grp'),
  subtitle: name('TIT3', 'SUBTITLE', 'SUBTITLE'),
  discsubtitle: name('TSST', 'DISCSUBTITLE', 'DISCSUBTITLE'),
  language: name('TLAN', 'LANGUAGE', 'LANGUAGE'),
  key: name('TKEY', 'KEY', 'initialkey'),
  originaldate: name('TDOR', 'ORIGINALDATE', 'ORIGINALDATE'),
  titlesort: name('TSOT', 'TITLESORT', 'sonm'),
  artistsort: name('TSOP', 'ARTISTSORT', 'soar'),
  albumsort: name('TSOA', 'ALBUMSORT', 'soal'),
  albumartistsort: name('TSO2', 'ALBUMARTISTSORT', 'soaa'),
  catalognumber: custom('CATALOGNUMBER'),
  barcode: custom('BARCODE'),
  musicbrainz_trackid: custom('MUSICBRAINZ_RELEASETRACKID', 'MusicBrainz Release Track Id'),
  musicbrainz_releasegroupid: custom('MUSICBRAINZ_RELEASEGROUPID', 'MusicBrainz Release Group Id'),
} satisfies { [Name in keyof ICommonTagsResult]?: TagName };

/** What goes from the source into a converted file beside the library's own tags. */
export type CarriedTags = [TagName, string[]][];
