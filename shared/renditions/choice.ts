import { z } from 'zod';

export const RenditionFormat = z.enum(['mp3', 'aac', 'opus']);
export type RenditionFormat = z.infer<typeof RenditionFormat>;

/** A few fixed steps, so that apps with slightly different limits share one stored file. */
const bitrates = [32, 48, 64, 96, 128, 160, 192, 256, 320];
const usualBitrate = { mp3: 192, aac: 192, opus: 128 };

export interface StreamWish {
  format?: RenditionFormat;
  /** The most kbit/s that the client wants. */
  maxBitrate?: number;
}

export interface Choice {
  format: RenditionFormat;
  bitrate: number;
}

/** The conversion that a wish calls for, or `undefined` where the original meets it. */
export function choose(
  original: { codec: string; bitrate?: number; hasVideo: boolean },
  { format, maxBitrate }: StreamWish,
): Choice | undefined {
  const isSmallEnough = !maxBitrate || (original.bitrate ?? 0) <= maxBitrate * 1.1;
  if (isSmallEnough && (!format || (format === original.codec && !original.hasVideo))) return undefined;
  const chosen = format ?? 'mp3';
  const limit = maxBitrate || usualBitrate[chosen];
  return { format: chosen, bitrate: bitrates.findLast((step) => step <= limit) ?? Math.min(...bitrates) };
}
