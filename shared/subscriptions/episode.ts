import { z } from 'zod';
import { EpisodeStatus, Ground } from '../../events/episode.ts';
import { Reason } from '../../events/job.ts';
import { derivedId } from '../ids.ts';
import { Revised } from '../library/revised.ts';
import { Span } from '../media/cuts.ts';
import { withoutPassword } from '../sources/link.ts';
import { EntryFacts } from '../sources/listed.ts';

export const maxEpisodes = 10_000;

/** One entry of a subscription's source. The row outlives its file, so that what was deleted is not fetched again. */
export const Episode = Revised.extend(EntryFacts.shape).extend({
  subscriptionId: z.string(),
  status: EpisodeStatus,
  reason: z.union([Ground, Reason]).optional(),
  message: z.string().optional(),
  /** How many jobs have failed at it in a row. */
  errors: z.int().optional(),
  /** The job that is downloading it, or did last. */
  jobId: z.string().optional(),

  /** Safe HTML. */
  notes: z.string().optional(),
  /** Of the entry as it was last listed, so that an unchanged one costs no write. */
  digest: z.string().optional(),
  /** Its place among the others: the date in the listing or, without one, when it was found. */
  sortAt: z.number(),
  isLive: z.boolean().optional(),
  /** The `--match-filters` that turned it down. */
  rejectedBy: z.string().optional(),
  pinned: z.boolean().optional(),
  pickedAt: z.number().optional(),

  /** While it is downloaded. An item of its own has the episode's id; any other is borrowed from the library. */
  itemId: z.string().optional(),
  /** Of its file, also after that has gone. */
  size: z.number().optional(),
  cuts: z.array(Span).optional(),
  transcriptSource: z.enum(['creator', 'auto']).optional(),
  downloadedAt: z.number().optional(),
  createdAt: z.number(),
});
export type Episode = z.infer<typeof Episode>;

export type State = Pick<Episode, 'status' | 'reason'>;

export const episodeIdFor = (subscriptionId: string, key: string) => derivedId(subscriptionId, key);

/** The date that apps are shown. */
export const dateOf = ({ publishedAt, sortAt }: Pick<Episode, 'publishedAt' | 'sortAt'>) => publishedAt ?? sortAt;

/** Its place in the line for room. */
export const rankOf = ({ pickedAt, sortAt }: Pick<Episode, 'pickedAt' | 'sortAt'>) => pickedAt ?? sortAt;

/** A podcast's own GUID, or else the episode's page, as Anypod has it. It is fixed with the first download. */
export function guidOf({ guid, pageUrl, link, id }: Pick<Episode, 'guid' | 'pageUrl' | 'link' | 'id'>): string {
  // The recordings of one page have no address of their own.
  return guid ?? (link?.entry ? id : (pageUrl ?? (link ? withoutPassword(link.url) : id)));
}
