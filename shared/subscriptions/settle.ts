// Brings the rows and files of a subscription in line with its plan.
import pMap from 'p-map';
import type { Owner } from '../accounts/viewer.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { sql } from '../catalog/database.ts';
import { countEpisodes, findEpisode, type ListedEpisode, listEpisodes } from '../catalog/episodes.ts';
import { findTrack, type Track } from '../catalog/tracks.ts';
import { Fault } from '../faults.ts';
import type { Library } from '../library/files.ts';
import { extensionOf } from '../library/paths.ts';
import { deleteItem } from '../library/remove.ts';
import type { Rows } from '../library/rows.ts';
import { type Episode, rankOf, type State } from './episode.ts';
import { isRoomLimited, type Planned, plan } from './plan.ts';
import type { Rules } from './rules.ts';
import type { Subscription } from './subscription.ts';

export type SettleDeps = Library & { rows: Rows };

/** What has been learned of episodes, by their ids. One that has no row yet gets one. */
export type News = Map<string, Partial<Episode>>;

type Verdict = State & Partial<Episode>;

const playsAsItIs = (track: Track, format: Rules['format'] = 'audio') =>
  format === 'audio' || format === 'video'
    ? ['mp3', 'aac'].includes(track.codec) && /^(audio\/(mpeg|mp4)|video\/mp4)$/.test(track.mimeType)
    : format === 'original' || format === extensionOf(track.path);

/** A track of the library that podcast apps can play needs no download: the episode borrows it. Another
 * subscription's file is copied, since that may be pruned. */
function verdictOf(catalog: Catalog, rules: Rules, episode: Planned, state: State): Verdict {
  const track = state.status === 'queued' && episode.trackId && findTrack(catalog, episode.trackId);
  if (track && !track.subscriptionId && playsAsItIs(track, rules.format)) {
    return { status: 'downloaded', reason: undefined, itemId: track.id, size: track.size, downloadedAt: Date.now() };
  }
  return { reason: undefined, ...state, ...(state.status !== 'downloaded' && { itemId: undefined }) };
}

/** What the rules make of one episode, were it as given. */
export function judge(catalog: Catalog, { id, rules }: Subscription, episode: Planned): Verdict {
  const judged = { ...findEpisode(catalog, episode.id), ...episode };
  // Room is given out newest first, so those behind it have no say.
  const isAhead = sql`e.id <> ${episode.id} AND e.rankedAt >= ${rankOf(judged)}`;
  const ahead = isRoomLimited(rules) ? listEpisodes(catalog, { subscriptionId: id, where: isAhead }) : [];
  return verdictOf(catalog, rules, episode, plan([...ahead, judged], rules, Date.now()).get(episode.id) ?? episode);
}

/**
 * The episodes to settle once the download of one has ended. One that has arrived can only push stored ones out, and
 * the last of those still to come settles all. That spares a backfill a plan of the whole subscription for each.
 */
export function episodesAtStake(catalog: Catalog, { id: subscriptionId, rules }: Subscription, episodeId: string) {
  const hasArrived = findEpisode(catalog, episodeId)?.status === 'downloaded';
  const isLast = listEpisodes(catalog, { subscriptionId, status: 'queued' }, { limit: 1 }).length === 0;
  if (!hasArrived || isLast) return listEpisodes(catalog, { subscriptionId });
  const { keepLast = Infinity, keepBytes = Infinity } = rules;
  const { counts, size } = countEpisodes(catalog, subscriptionId, 'downloaded');
  const hasRoom = (counts.downloaded ?? 0) <= keepLast && size <= keepBytes;
  return hasRoom ? [] : listEpisodes(catalog, { subscriptionId, status: 'downloaded' });
}

/**
 * Writes only what differs. Returns the episodes that wait for a download, newest first; `isFresh` marks those that
 * this very call has queued, which no other job knows of.
 */
export async function settle(
  deps: SettleDeps,
  catalog: Catalog,
  { id: subscriptionId, rules }: Subscription,
  { known, news = new Map() }: { known: ListedEpisode[]; news?: News },
) {
  const now = Date.now();
  const { owner } = catalog;
  const seen = new Map(known.map((episode) => [episode.id, episode]));
  const blank = { subscriptionId, status: 'queued' as const, sortAt: now, createdAt: now };
  const episodes = new Map(
    [...seen.keys(), ...news.keys()].map((id) => [id, { ...blank, ...seen.get(id), ...news.get(id), id }]),
  );

  async function write([id, state]: [string, State]) {
    const [before, episode] = [seen.get(id), episodes.get(id)];
    if (!episode) return [];
    const verdict = verdictOf(catalog, rules, episode, state);
    const hasMoved =
      verdict.status !== before?.status || (verdict.status !== 'queued' && verdict.reason !== before.reason);
    let isApplied = false;
    const edit = (row?: Episode) => {
      // Whoever has changed it since the catalog was read knows better.
      isApplied = hasMoved && row?.status === before?.status && row?.pinned === before?.pinned;
      return { ...blank, ...row, ...news.get(id), ...(isApplied && { message: undefined, ...verdict }) };
    };
    if (!before) await deps.rows.change(owner, 'EPISODE', id, edit);
    else if (hasMoved || news.has(id)) await deps.rows.amend(owner, 'EPISODE', id, edit);
    // Unlist first: a feed must never name a deleted file.
    if (isApplied && before?.itemId === id) await dropFile(deps, owner, id);
    return verdict.status === 'queued' ? [{ id, title: episode.title, isFresh: isApplied }] : [];
  }

  // Oldest first. The next reading of a paged feed stops at the first entry that it knows, so none may lie behind one.
  const states = [...plan([...episodes.values()], rules, now)].reverse();
  return (await pMap(states, write, { concurrency: 16 })).flat().reverse();
}

/** A file that is gone already counts as deleted. */
export const dropFile = (deps: Library, owner: Owner, episodeId: string) =>
  deleteItem(deps, owner, episodeId).catch((error: unknown) => {
    if (!(error instanceof Fault && error.kind === 'missing')) throw error;
  });
