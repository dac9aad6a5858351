import { z } from 'zod';
import { plain } from '../catalog/words.ts';
import { derivedId } from '../ids.ts';
import { clip, oneLine } from '../text.ts';

const Line = z
  .string()
  .overwrite((text) => clip(oneLine(text.normalize()).replace(/\s+/g, ' '), 300))
  .min(1);
const maybe = <Schema extends z.ZodType>(schema: Schema) => schema.optional().catch(undefined);

export const tidyIsrc = (text: string) => text.replace(/[\s-]/g, '').toUpperCase();

/** A song as a playlist from elsewhere names it. */
export const Sought = z.object({
  title: Line,
  artist: maybe(Line),
  album: maybe(Line),
  duration: maybe(z.number().positive().max(1e6)),
  isrc: maybe(
    z
      .string()
      .overwrite(tidyIsrc)
      .regex(/^\w{12}$/),
  ),
});
export type Sought = z.infer<typeof Sought>;

export interface SoughtList {
  name?: string;
  entries: Sought[];
}

/** Each becomes a child of one job. */
export const maxEntries = 5000;

/** The same song has the same id in every list, which is how a choice is remembered. */
export const entryIdOf = ({ title, artist = '', album = '' }: Sought) =>
  derivedId(...[title, artist, album].map(plain));
