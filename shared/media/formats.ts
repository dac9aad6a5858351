export type TagDialect = 'id3' | 'vorbis' | 'mp4';

export interface FileFormat {
  extension: string;
  mimeType: string;
  /** ffmpeg's name for writing it. */
  muxer: string;
  /** How tags are written into it. Without one, a file keeps the tags that it came with. */
  dialect?: TagDialect;
}

export const formats = {
  mp3: { extension: 'mp3', mimeType: 'audio/mpeg', muxer: 'mp3', dialect: 'id3' },
  m4a: { extension: 'm4a', mimeType: 'audio/mp4', muxer: 'ipod', dialect: 'mp4' },
  mp4: { extension: 'mp4', mimeType: 'video/mp4', muxer: 'mp4', dialect: 'mp4' },
  opus: { extension: 'opus', mimeType: 'audio/ogg', muxer: 'opus', dialect: 'vorbis' },
  ogg: { extension: 'ogg', mimeType: 'audio/ogg', muxer: 'ogg', dialect: 'vorbis' },
  flac: { extension: 'flac', mimeType: 'audio/flac', muxer: 'flac', dialect: 'vorbis' },
  wav: { extension: 'wav', mimeType: 'audio/wav', muxer: 'wav', dialect: 'id3' },
  aiff: { extension: 'aiff', mimeType: 'audio/aiff', muxer: 'aiff', dialect: 'id3' },
  aac: { extension: 'aac', mimeType: 'audio/aac', muxer: 'adts' },
  wma: { extension: 'wma', mimeType: 'audio/x-ms-wma', muxer: 'asf' },
  wv: { extension: 'wv', mimeType: 'audio/x-wavpack', muxer: 'wv' },
  ape: { extension: 'ape', mimeType: 'audio/x-ape', muxer: 'ape' },
  mka: { extension: 'mka', mimeType: 'audio/x-matroska', muxer: 'matroska' },
} satisfies Record<string, FileFormat>;

const otherExtensions = new Map([
  ['m4b', 'm4a'],
  ['aif', 'aiff'],
  ['oga', 'ogg'],
  ['m4v', 'mp4'],
]);

export const formatWithExtension = (extension: string): FileFormat | undefined =>
  Object.values(formats).find((format) => format.extension === (otherExtensions.get(extension) ?? extension));

/**
 * The containers that ffmpeg may read, by its names for them. All hold their media inside: a playlist, a
 * manifest or a concat script posing as media is refused, and so opens no other file.
 */
const containers =
  'aac,ac3,aiff,amr,ape,asf,avi,caf,dsf,eac3,flac,flv,matroska,mov,mp3,mpc,mpc8,mpeg,mpegts,ogg,tta,w64,wav,wv';

/** The options in front of a stranger's file, or of `pipe:0`. */
export const guardedInput = (input: string, demuxers = containers) => [
  ...['-protocol_whitelist', input === 'pipe:0' ? 'pipe' : 'file'],
  ...['-format_whitelist', demuxers],
  ...['-i', input],
];
