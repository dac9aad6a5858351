// SponsorBlock's visitors mark the adverts and other stretches of YouTube videos.
import { hash } from 'node:crypto';
import { z } from 'zod';
import { gather } from '../gather.ts';
import { Failure } from '../jobs/failure.ts';
import type { Span } from '../media/cuts.ts';
import { download } from '../outbound/download.ts';
import { guardFor } from '../outbound/guard.ts';
import { SegmentCategory } from './segment-categories.ts';

export type Segment = Span & { category: SegmentCategory };

const Answer = z.array(
  z.object({
    videoID: z.string(),
    segments: z.array(
      z.object({
        category: z.string(),
        segment: z.tuple([z.number(), z.number()]),
        videoDuration: z.number().catch(0),
      }),
    ),
  }),
);

/** A video that has been edited since it was marked is of another length, and the marks are then out of place. */
const maxLengthChange = 2;

/** Asks by the start of the id's hash, so the service does not learn which video it is. */
export async function findSegments(
  service: string,
  video: { id: string; duration?: number },
  categories: SegmentCategory[],
  signal: AbortSignal,
): Promise<Segment[]> {
  const url = new URL(`${service}/api/skipSegments/${hash('sha256', video.id).slice(0, 4)}`);
  url.searchParams.set('categories', JSON.stringify(categories));
  const answer = await download(guardFor(url), url, { signal })
    .then(async ({ chunks }) => Answer.parse(JSON.parse((await gather(chunks, 5e6, 'The answer')).toString())))
    .catch((error: unknown) => {
      signal.throwIfAborted();
      if (error instanceof Failure && error.reason === 'not_found') return [];
      throw new Failure('unreachable', `SponsorBlock (${url.host}) gives no usable answer. Try again later.`, 'retry');
    });
  const segments = answer.find(({ videoID }) => videoID === video.id)?.segments ?? [];
  return segments.flatMap(({ segment: [start, end], videoDuration, category: name }) => {
    const category = SegmentCategory.safeParse(name).data;
    const fits = !videoDuration || !video.duration || Math.abs(videoDuration - video.duration) <= maxLengthChange;
    return category && fits && end > start ? [{ start, end, category }] : [];
  });
}
