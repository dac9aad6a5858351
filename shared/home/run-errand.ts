// The home side of an errand. It runs the same sources and the same download as a job on the server does.

import type { Progress } from '../../events/job.ts';
import { messageOf } from '../faults.ts';
import type { Limits } from '../ingest/arrival.ts';
import { receive } from '../ingest/arrival.ts';
import { Failure } from '../jobs/failure.ts';
import { searchSite } from '../providers/kinds/yt-dlp.ts';
import { listSource } from '../sources/listing.ts';
import type { MediaStream, SourceContext } from '../sources/source.ts';
import { lookUp } from '../sources/sources.ts';
import type { Content } from '../uploads/manifest.ts';
import type { HomeAnswer } from './answer.ts';
import type { Errand } from './errand.ts';

export interface Helpers extends Pick<Limits, 'workplace' | 'maxBytes'> {
  report(progress: Progress): void;
  upload(path: string): Promise<Content>;
}

export async function runErrand(
  errand: Errand,
  visit: Omit<SourceContext, 'wishes'>,
  helpers: Helpers,
): Promise<HomeAnswer> {
  try {
    return { v: 1, found: await find(errand, { ...visit, wishes: errand.wishes }, helpers) };
  } catch (error) {
    visit.signal.throwIfAborted();
    const { reason, message, remedy, pause } =
      error instanceof Failure ? error : new Failure('internal', messageOf(error), 'retry');
    return { v: 1, failure: { reason, message, remedy, pause } };
  }
}

async function find(errand: Errand, context: SourceContext, { report, upload, ...limits }: Helpers) {
  if (errand.kind === 'list') return listSource(errand, context);
  if (errand.kind === 'search') return searchSite(errand.address, errand.query, context);
  const found = await lookUp(errand.link, context);
  if (found.is === 'playlist' || !errand.downloads || found.about?.isUnwanted) return found;

  async function bring(open: MediaStream, name: string) {
    const onChunk = () => report({ done: arrival.received(), total: arrival.size ?? 0, unit: 'bytes' });
    const arrival = await receive(
      open,
      name,
      { ...limits, attempt: context, maxRate: errand.wishes.bytesPerSecond },
      onChunk,
    );
    await arrival.file.finished;
    return upload(arrival.file.path);
  }
  return {
    ...found,
    audio: await bring(found.audio, 'audio'),
    video: found.video && (await bring(found.video, 'video')),
  };
}
