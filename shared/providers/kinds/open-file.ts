import { gather } from '../../gather.ts';
import { Failure } from '../../jobs/failure.ts';
import { download } from '../../outbound/download.ts';
import type { Media, SourceContext } from '../../sources/source.ts';
import type { Song } from '../provider.ts';

/** Begins the download of a provider's file, so that a server which will not give it fails here, where another can be tried. */
export async function openFile(
  url: URL,
  song: Song,
  visit: SourceContext,
  headers?: Record<string, string>,
): Promise<Media> {
  const file = await download(visit.guard, url, { ...visit, headers });
  // Subsonic sends its errors with status 200.
  if (/xml|json|html/i.test(file.headers['content-type'] ?? '')) {
    await gather(file.chunks, 1e6, 'The answer');
    throw new Failure('not_found', `${url.host} no longer has "${song.title}", or does not let this account have it.`);
  }
  return {
    is: 'media',
    key: song.ref,
    audio: async () => file,
    name: song.title,
    claimsToBeMedia: true,
    isSiteStream: false,
    tags: {},
    chapters: [],
    coverUrls: [],
    subtitles: [],
  };
}
