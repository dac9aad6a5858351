// What is kept of a source's listing. Each text is cut to what a row has room for.
import { z } from 'zod';
import { Chapter } from '../media/tags.ts';
import { clip, oneLine } from '../text.ts';
import { Link } from './link.ts';

const line = (maxBytes: number) =>
  z
    .string()
    .overwrite((text) => clip(oneLine(text), maxBytes))
    .optional();

export const ShowFacts = z.object({
  title: line(500),
  subtitle: line(500),
  description: z
    .string()
    .overwrite((text) => clip(text, 4000))
    .optional(),
  author: line(500),
  language: line(20),
  link: line(4096),
  imageUrl: line(4096),
  /** In the place of an image: a cover in the library. */
  coverId: z.string().optional(),
  type: z.enum(['episodic', 'serial']).optional(),
  explicit: z.boolean().optional(),
  categories: z.array(z.string()).optional(),
});
export type ShowFacts = z.infer<typeof ShowFacts>;

export const EntryFacts = z.object({
  link: Link.optional(),
  /** In the place of a link: the item of the library that the entry stands for. */
  trackId: z.string().optional(),
  guid: line(2000),
  /** The site's own id. */
  sourceId: line(255),
  title: line(500),
  pageUrl: line(4096),
  imageUrl: line(4096),
  publishedAt: z.number().optional(),
  duration: z.number().optional(),
  /** As the feed claims it. */
  listedSize: z.number().optional(),
  isShort: z.boolean().optional(),
  season: z.int().optional(),
  number: z.int().optional(),
  episodeType: z.enum(['full', 'trailer', 'bonus']).optional(),
  explicit: z.boolean().optional(),
  chapters: z.array(Chapter).optional(),
  chaptersUrl: line(4096),
  transcripts: z.array(z.object({ language: z.string(), url: z.string() })).optional(),
});
export type EntryFacts = z.infer<typeof EntryFacts>;

/** What one reading of a source leaves for the next. */
export const Reading = z.object({
  kind: z.enum(['podcast', 'site', 'library']),
  movedTo: z.string().optional(),
  etag: line(500),
  lastModified: line(100),
  /** Every page of it was read, at this time or before. */
  isWhole: z.boolean(),
});
export type Reading = z.infer<typeof Reading>;
