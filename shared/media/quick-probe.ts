import type { IAudioMetadata } from 'music-metadata';
import type { Probe } from './probe.ts';

/** Longer recordings tend to have chapters, in places where only ffprobe looks. */
const maxSeconds = 20 * 60;

const knownKinds: [container: RegExp, codec: RegExp, ffmpegContainer: string, ffmpegCodec: string][] = [
  [/^MPEG$/, /Layer 3$/, 'mp3', 'mp3'],
  [/^FLAC$/, /^FLAC$/, 'flac', 'flac'],
  [/^Ogg$/, /^Opus$/, 'ogg', 'opus'],
  [/^Ogg$/, /^Vorbis/, 'ogg', 'vorbis'],
  [/^M4A/, /AAC/, 'mov', 'aac'],
  [/^M4A/, /^ALAC$/, 'mov', 'alac'],
];

/**
 * What ffprobe would say of an ordinary track, from its parsed tags alone. Starting ffprobe costs many times
 * as much as importing the file otherwise does. Anything out of the ordinary gets `undefined`.
 */
export function quickProbe({ format, common, native }: IAudioMetadata): Probe | undefined {
  const kind = knownKinds.find(
    ([container, codec]) => container.test(format.container ?? '') && codec.test(format.codec ?? ''),
  );
  const { duration = 0, bitrate, sampleRate, numberOfChannels: channels } = format;
  const hasChaptersOrSplitDate = Object.values(native)
    .flat()
    .some(({ id }) => /^(CHAP|TDAT)/i.test(id));
  const mayBeSplitAtSlash =
    [common.artists, common.albumartists].some((names) => Number(names?.length) > 1) && !native.vorbis;
  const isOrdinary = duration > 0 && duration <= maxSeconds && !format.hasVideo && !format.chapters?.length;
  if (!kind || !isOrdinary || hasChaptersOrSplitDate || mayBeSplitAtSlash) return undefined;

  const [, , container, codec] = kind;
  const audio = { index: 0, codec, bitrate: Number.isFinite(bitrate) ? bitrate : undefined, sampleRate, channels };
  return { container, audio, streamCount: 1, duration, isDurationGuessed: false, chapters: [], labels: new Map() };
}
