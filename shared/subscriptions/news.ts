import type { ListedEpisode } from '../catalog/episodes.ts';
import { safeNotes } from '../feeds/safe-notes.ts';
import { derivedId } from '../ids.ts';
import { EntryFacts } from '../sources/listed.ts';
import type { Listed, Listing } from '../sources/listing.ts';
import type { Media } from '../sources/source.ts';
import { second } from '../time.ts';
import { type Episode, episodeIdFor } from './episode.ts';
import type { News } from './settle.ts';
import type { Subscription } from './subscription.ts';

/** What a source does not say leaves what is known alone. */
function stated(facts: EntryFacts): EntryFacts {
  return Object.fromEntries(Object.entries(EntryFacts.parse(facts)).filter(([, value]) => value !== undefined));
}

export const factsIn = ({ facts, notes }: Listed, kind: Listing['kind']): Partial<Episode> => ({
  ...stated(facts),
  ...(notes && { notes: safeNotes(notes, kind === 'podcast') }),
});

/** Compares the whole listing with the episodes that are known, and returns what is new or has changed. */
export function newsIn(
  { entries = [], kind }: Listing,
  subscriptionId: string,
  known: ListedEpisode[],
  now: number,
): News {
  const byId = new Map(known.map((episode) => [episode.id, episode]));
  const ids = entries.map(({ key }) => episodeIdFor(subscriptionId, key));
  // A list without dates is taken to begin with its newest, until it is seen to grow at its end.
  const growsAtItsEnd = kind === 'library' || (byId.has(ids[0] ?? '') && !byId.has(ids.at(-1) ?? ''));
  const news: News = new Map();
  const listed = new Set<string>();

  for (const [place, entry] of entries.entries()) {
    const id = ids[place] ?? '';
    if (listed.has(id)) continue;
    listed.add(id);
    const before = byId.get(id);
    const digest = derivedId(JSON.stringify([entry.facts, entry.notes]));
    const isLive = entry.isLive || undefined;
    if (before?.digest === digest && before.isLive === isLive) continue;

    const stepsBack = growsAtItsEnd ? entries.length - 1 - place : place;
    const { publishedAt } = entry.facts;
    const foundAt = (entry.roughlyAt ?? now) - stepsBack * second;
    const sortAt =
      publishedAt === undefined ? (before?.sortAt ?? foundAt) : Math.min(publishedAt, now) - stepsBack / 1e4;
    news.set(id, { ...(before?.digest !== digest && factsIn(entry, kind)), digest, isLive, sortAt });
  }
  // What was live is looked at again by each refresh, unless the listing says that it still is.
  for (const { id, isLive } of known) if (isLive && !listed.has(id)) news.set(id, { isLive: undefined });
  return news;
}

/** What a site tells of an episode once it is opened. One that was sent to a feed keeps the day on which it was. */
export function factsOf({ about, tags, duration, coverUrls }: Media, { source }: Subscription): Partial<Episode> {
  if (!about) return {};
  const { sourceId, pageUrl, isShort } = about;
  const publishedAt = source.is === 'manual' ? undefined : about.publishedAt;
  const facts = { title: tags.title, imageUrl: coverUrls[0], duration, sourceId, pageUrl, isShort, publishedAt };
  return factsIn({ key: '', facts, notes: tags.comment }, 'site');
}
