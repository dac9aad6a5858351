import type { Conversion, Decoded } from './conversion.ts';
import { startDecoding } from './decode.ts';
import { guardedInput } from './formats.ts';
import { checkFlac } from './intact-flac.ts';
import { chapterArgs, muxerArgs } from './mux.ts';
import { divisionOf } from './parts/division.ts';
import { encodeInParts } from './parts/encode-in-parts.ts';
import { NoSeam } from './parts/seam.ts';

/** Carries out a plan. Sound that is only kept or copied is decoded all the same, unless its checksums prove it whole. */
export async function convert(conversion: Conversion): Promise<Decoded> {
  const { plan, audio } = conversion;
  const intact = plan.action === 'keep' && plan.codec === 'flac' && (await checkFlac(audio.file));
  if (intact) return intact;

  const division = divisionOf(conversion);
  try {
    if (division) return await encodeInParts(conversion, division);
  } catch (error) {
    if (!(error instanceof NoSeam)) throw error;
    conversion.log(`${error.message}; encoding in one pass`);
  }
  return startDecoding(conversion, await outputArgs(conversion), conversion.onProgress).decoded;
}

async function outputArgs(conversion: Conversion): Promise<string[]> {
  const { plan, audio, video, outputPath } = conversion;
  const sound = ['-map', `0:${audio.index}`];
  const filters = plan.filters.length > 0 ? ['-af', plan.filters.join()] : [];
  const isCopied = plan.audioArgs.includes('copy');
  const decodeOnly = [...sound, ...filters, '-f', 'null', '-'];
  if (plan.action === 'keep') return decodeOnly;

  const isVideoApart = video !== undefined && video.file !== audio.file;
  return [
    ...(isVideoApart ? guardedInput(video.file.path) : []),
    ...(await chapterArgs(conversion, isVideoApart ? 2 : 1)),
    ...(video && plan.videoArgs ? ['-map', `${isVideoApart ? 1 : 0}:${video.index}`, ...plan.videoArgs] : []),
    ...[...sound, ...plan.audioArgs, ...(isCopied ? [] : filters)],
    ...[...muxerArgs(plan.format), outputPath],
    ...(isCopied ? decodeOnly : []),
  ];
}
