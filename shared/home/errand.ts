// An errand is the part of a job that talks to a site. It is all that a worker at home is ever given.

import { z } from 'zod';
import { derivedId } from '../ids.ts';
import { Link } from '../sources/link.ts';
import { Reading } from '../sources/listed.ts';
import { Content } from '../uploads/manifest.ts';

const Wishes = z.object({
  format: z.enum(['original', 'mp3', 'm4a', 'opus', 'flac', 'mp4', 'audio', 'video']),
  bitrate: z.number().optional(),
  maxHeight: z.number().optional(),
  audioLanguage: z.string().optional(),
  bytesPerSecond: z.number().optional(),
  maxEntries: z.int(),
  ytDlp: z.record(z.string(), z.array(z.string()).optional()).optional(),
});

export const Errand = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('open'), link: Link, downloads: z.boolean(), wishes: Wishes }),
  z.object({ kind: z.literal('list'), url: z.string(), reading: Reading.optional(), wishes: Wishes }),
  z.object({ kind: z.literal('search'), address: z.string(), query: z.string(), wishes: Wishes }),
]);
export type Errand = z.infer<typeof Errand>;

export const errandKey = (errand: Errand) =>
  derivedId(JSON.stringify(Errand.parse(errand), (_name, value) => sortedIfObject(value)));

/** The table gives a map back in any order. */
const sortedIfObject = (value: unknown) =>
  value && typeof value === 'object' && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

/** What a job holds from its first errand until its attempt ends. */
export const AtHome = z.object({
  /** Stands for the owner in the keys of its uploads. */
  id: z.string(),
  /** The one that is waiting, or under way. */
  errand: Errand.optional(),
  /** By the key of their errand. */
  answers: z.record(z.string(), Content),
  /** Named before they exist, so that they go when this does. */
  uploads: z.array(Content),
});

/** Stops an attempt, to be run again once a worker at home has answered. It is no `Failure`, and counts against nothing. */
export class NeedsHome extends Error {
  readonly errand: Errand;

  constructor(errand: Errand, why: string) {
    super(why);
    this.errand = Errand.parse(errand);
  }
}
