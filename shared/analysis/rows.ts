import { z } from 'zod';
import { Revised } from '../library/revised.ts';
import { shelves } from '../storage/layout.ts';

/** The longest sides that art is made in. */
export const artSizes = [160, 480, 1200];

export const artKey = (coverId: string, side: number) => `${shelves.art}${coverId}-${side}.jpg`;

/** A cover whose sizes have been made. Its id is the cover's. */
export const Art = Revised.extend({
  /** The length of each size's file. Empty for a picture that cannot be read. */
  bytes: z.array(z.number()),
});
export type Art = z.infer<typeof Art>;

/** What decoding an item has shown. Its id is the item's. */
export const Sound = Revised.extend({
  /** The file that was decoded. Once the item has another, this is stale. */
  objectKey: z.string(),
  /** One byte for each stretch of the recording, in base64. */
  peaks: z.string().optional(),
  trackGain: z.number().optional(),
  trackPeak: z.number().optional(),
  /** Why the file does not decode as it should. */
  damage: z.string().optional(),
});
export type Sound = z.infer<typeof Sound>;
