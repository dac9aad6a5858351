// How an episode's file is cut, tagged and named.
import { z } from 'zod';
import { decodeText } from '../decode-text.ts';
import { textOfNotes } from '../feeds/notes.ts';
import { fetchSmall, firstPicture, optional, type Sidecar } from '../ingest/extras.ts';
import type { Recipe } from '../ingest/ingest.ts';
import { tidyName } from '../library/paths.ts';
import { toSquare } from '../media/cover.ts';
import { readTags } from '../media/read-tags.ts';
import { type Chapter, present } from '../media/tags.ts';
import { writeTags } from '../media/write-tags.ts';
import type { Settings } from '../settings.ts';
import { withoutPassword } from '../sources/link.ts';
import type { Media, SourceContext } from '../sources/source.ts';
import { findSegments } from '../sources/sponsorblock.ts';
import type { Bucket } from '../storage/bucket.ts';
import { isoTime } from '../time.ts';
import { artworkType, readArtwork } from './artwork.ts';
import { dateOf, type Episode } from './episode.ts';
import { type Subscription, titleOf } from './subscription.ts';
import { transcriptsOf } from './transcripts.ts';
import { editOf, segmentWishesOf } from './wishes.ts';

export interface Making {
  subscription: Subscription;
  episode: Episode;
  media: Media;
  visit: SourceContext;
}

const ChapterFile = z.object({
  chapters: z.array(
    z.object({ startTime: z.coerce.number(), title: z.string().catch(''), toc: z.boolean().catch(true) }),
  ),
});

export async function recipeFor(
  deps: { bucket: Bucket; settings: Settings },
  making: Making,
  remember: (made: Pick<Episode, 'cuts' | 'transcriptSource'>) => Promise<unknown>,
): Promise<Recipe> {
  const { subscription, episode, media, visit } = making;
  const { rules, show } = subscription;
  const [segments, listedChapters] = [await segmentsOf(deps, making), await chaptersOf(making)];
  const date = isoTime(dateOf(episode)).slice(0, 10);
  const title = episode.title ?? media.name;

  return {
    facts: {
      id: episode.id,
      subscriptionId: subscription.id,
      sourceUrl: episode.link && withoutPassword(episode.link.url),
    },
    // Chapters in the file have moved with the adverts that its host put in, and those in the feed have not.
    edit: (own, duration) => editOf(rules, segments, own.length > 0 ? own : listedChapters, { title, duration }),
    stemFor: (tags) => ['Podcasts', titleOf(subscription), `${date} ${tags.title}`].map(tidyName).join('/'),

    async label({ plan, source, resultPath, chapters, cuts }) {
      const own = await readTags(source.path, source.probed, visit.log);
      // All that a listing knows of a bare file is its name.
      const isBareFile = !media.about && !episode.guid && !episode.trackId;
      const author = rules.author ?? show.author ?? media.tags.artist ?? own.tags.artist ?? titleOf(subscription);
      const tags = present({
        title: (isBareFile && own.tags.title) || title,
        artist: author,
        artists: [author],
        album: titleOf(subscription),
        track: episode.number,
        date,
        genres: ['Podcast'],
        comment: episode.notes && textOfNotes(episode.notes),
      });
      const picture = await pictureOf(making, own.pictures[0]?.data);
      const data = picture?.data ?? (await readArtwork(deps, subscription, visit));
      const cover = data && plan.format.dialect ? { data, mimeType: artworkType } : undefined;
      await writeTags(resultPath, plan.format, { tags, chapters, pictures: cover && [cover] });
      const transcripts = await transcriptsOf(making, cuts);
      if (cuts.length + transcripts.length > 0 || episode.cuts)
        await remember({ cuts, transcriptSource: transcripts[0]?.source });
      return { tags, cover, sidecars: [...(picture ? [picture] : []), ...transcripts] };
    },
  };
}

/** The episode's own picture, if it has one. */
export function pictureOf({ subscription, episode, media, visit }: Making, embedded?: Uint8Array) {
  const urls = [episode.imageUrl, ...media.coverUrls].filter((url) => url !== subscription.show.imageUrl);
  return firstPicture(
    [...urls.slice(0, 4), embedded],
    visit,
    async (data): Promise<Sidecar> => ({
      suffix: 'jpg',
      mimeType: artworkType,
      data: await toSquare(data, visit.signal),
    }),
  );
}

async function segmentsOf(deps: { settings: Settings }, { subscription, media, visit }: Making) {
  const { mark, cut } = segmentWishesOf(subscription.rules);
  const id = /^Youtube:(.+)/.exec(media.key)?.[1];
  const categories = [...new Set([...mark, ...cut])];
  if (!id || categories.length === 0) return [];
  const find = () =>
    findSegments(deps.settings.sponsorBlockUrl, { id, duration: media.duration }, categories, visit.signal);
  // An episode can do without its marks, but one that was to be cut is not published whole.
  return (await (cut.length > 0 ? find() : optional("SponsorBlock's answer", visit, find))) ?? [];
}

async function chaptersOf({ episode: { chapters = [], chaptersUrl }, visit }: Making): Promise<Chapter[]> {
  const listed =
    chaptersUrl &&
    (await optional('The list of chapters', visit, async () => {
      const file = ChapterFile.parse(JSON.parse(decodeText(await fetchSmall(chaptersUrl, 2e6, visit))));
      return file.chapters.filter(({ toc }) => toc).map(({ startTime, title }) => ({ start: startTime, title }));
    }));
  return (listed || chapters).filter(({ start }) => start >= 0).toSorted((a, b) => a.start - b.start);
}
