import { Failure } from '../jobs/failure.ts';
import type { Items } from '../library/items.ts';
import { type Link, withPasswordOf } from '../sources/link.ts';
import type { Media, SourceContext } from '../sources/source.ts';
import { lookUp } from '../sources/sources.ts';
import type { Bucket } from '../storage/bucket.ts';
import type { Episode } from './episode.ts';
import { ownerOf, type Subscription } from './subscription.ts';

/** Opens the recording behind an episode. */
export async function mediaOf(
  deps: { items: Items; bucket: Bucket },
  subscription: Subscription,
  { link, trackId = '', pinned, pickedAt }: Episode,
  visit: SourceContext,
): Promise<Media> {
  if (link) {
    // What the user has asked for by name passes every filter.
    const { '--match-filters': filters, ...others } = visit.wishes.ytDlp ?? {};
    const ytDlp = pinned || pickedAt ? others : { ...others, '--match-filters': filters };
    return firstRecording(signedIn(link, subscription), {
      ...visit,
      wishes: { ...visit.wishes, ytDlp, maxEntries: 1 },
    });
  }
  const item = await deps.items.find(ownerOf(subscription), trackId);
  if (!item) throw new Failure('not_found', 'The item has been deleted from the library.');
  return {
    is: 'media',
    key: item.id,
    audio: async () => ({ size: item.size, chunks: await deps.bucket.read(item.objectKey, visit.signal) }),
    name: item.path,
    claimsToBeMedia: true,
    isSiteStream: false,
    tags: item.tags,
    chapters: item.chapters,
    coverUrls: [],
    subtitles: [],
  };
}

/** A post may hold several recordings, of which the first is the episode. */
async function firstRecording(link: Link, context: SourceContext): Promise<Media> {
  const found = await lookUp(link, context);
  if (found.is === 'media') return found;
  const [first] = found.entries;
  const inner = first && (await lookUp(first.link, context));
  if (inner?.is !== 'media') throw new Failure('unsupported', 'This is a list of lists. Subscribe to one of them.');
  return inner;
}

/** The password in a private feed's address opens the files on its own server too. */
function signedIn(link: Link, { source }: Subscription): Link {
  return source.is === 'url' ? { ...link, url: withPasswordOf(source.url, link.url).href } : link;
}
