import { setTimeout as sleep } from 'node:timers/promises';
import { hasEnded } from '../../events/job.ts';
import type { Owner } from '../accounts/viewer.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { ownerOfTrack } from '../catalog/libraries.ts';
import type { Track } from '../catalog/tracks.ts';
import { choreRef, wakeChore } from '../jobs/chores.ts';
import type { Jobs } from '../jobs/store.ts';
import type { Queue } from '../queues.ts';
import type { Settings } from '../settings.ts';
import type { Download, Links } from '../storage/links.ts';
import { second } from '../time.ts';
import { type Choice, choose, type StreamWish } from './choice.ts';
import type { Renditions } from './renditions.ts';

type Deps = { renditions: Renditions; jobs: Jobs; jobQueue: Queue; links: Links; settings: Settings };

/** Seconds of sound per second of work, at the most. What cannot be ready in time is not waited for. */
const bestSpeed = 100;

/** A link to play a track. A conversion that is not ready in time goes on, and the original is played meanwhile. */
export async function openStream(deps: Deps, catalog: Catalog, track: Track, wish: StreamWish): Promise<Download> {
  const owner = ownerOfTrack(catalog, track);
  const choice = choose(track, wish);
  const rendition =
    choice &&
    ((await deps.renditions.find(owner, track, choice)) ?? (await awaitRendition(deps, owner, track, choice)));
  return deps.links.download(rendition ?? track);
}

async function awaitRendition(deps: Deps, owner: Owner, track: Track, choice: Choice) {
  const chore = { kind: 'convert', itemId: track.id, choice } as const;
  await wakeChore(deps, owner, chore);
  const patience = deps.settings.conversionWaitSeconds;
  const deadline = Date.now() + (track.duration / bestSpeed > patience ? 0 : patience * second);
  for (let isOver = false; !isOver && Date.now() < deadline; ) {
    await sleep(100);
    const job = await deps.jobs.find(choreRef(owner, chore));
    const rendition = await deps.renditions.find(owner, track, choice);
    if (rendition) return rendition;
    isOver = !job || hasEnded(job) || job.reason !== undefined;
  }
  return undefined;
}
