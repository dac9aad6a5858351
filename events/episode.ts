import { z } from 'zod';

export const EpisodeStatus = z.enum(['upcoming', 'queued', 'downloaded', 'error', 'skipped', 'archived']);
export type EpisodeStatus = z.infer<typeof EpisodeStatus>;

/** Why an episode is upcoming, skipped or archived. One in error has the reason of its job. */
export const Ground = z.enum([
  ...['live', 'delay'],
  ...['by_user', 'deleted', 'filter', 'not_picked'],
  ...['since', 'count', 'age', 'size', 'listened'],
] as const);
export type Ground = z.infer<typeof Ground>;

/** What a subscription would make of a source. */
export const Preview = z.object({
  kind: z.enum(['podcast', 'site', 'library', 'single']).describe('`single` is a link to one recording'),
  title: z.string().optional(),
  author: z.string().optional(),
  description: z.string().optional(),
  counts: z.partialRecord(EpisodeStatus, z.int()),
  episodes: z
    .array(
      z.object({
        title: z.string().optional(),
        publishedAt: z.iso.datetime().optional(),
        duration: z.number().optional(),
        status: EpisodeStatus,
        reason: Ground.optional(),
      }),
    )
    .describe('The newest 100'),
});
export type Preview = z.infer<typeof Preview>;
