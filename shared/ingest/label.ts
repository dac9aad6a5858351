import { messageOf } from '../faults.ts';
import { gather } from '../gather.ts';
import { embeddable, fitCover } from '../media/cover.ts';
import { isTimed } from '../media/lyrics.ts';
import { readTags } from '../media/read-tags.ts';
import { convertSubtitles } from '../media/subtitles.ts';
import { gapsIn, type Picture, type Tags } from '../media/tags.ts';
import { writeTags } from '../media/write-tags.ts';
import { download } from '../outbound/download.ts';
import type { SourceContext, Subtitle } from '../sources/source.ts';
import type { Ingest } from './ingest.ts';
import type { Converted } from './transfer.ts';

const maxCoverBytes = 20e6;
const maxSubtitleBytes = 10e6;
const maxCoverTries = 4;

export interface Sidecar {
  /** What follows the recording's name, such as `en.vtt`. */
  suffix: string;
  mimeType: string;
  data: Uint8Array;
}

/** Writes tags, cover and chapters into the result, and gathers the files that were asked for beside it. */
export async function label({ link, media, context }: Ingest, { plan, source, resultPath, chapters }: Converted) {
  const { options, log } = context;
  const own = await readTags(source.path, source.probed, log);
  const cover = await findCover(own.pictures[0], media.coverUrls, context);
  const lyrics = options.saveLyrics && !own.tags.lyrics ? await lyricsFrom(media.subtitles, context) : undefined;

  const offered = gapsIn(own.tags, { track: placeInAlbum(link, media), ...link.tags, ...media.tags, lyrics });
  const tags: Tags = { title: media.name, ...offered, ...own.tags };
  const pictures = cover && [cover, ...own.pictures.slice(1).flatMap(({ data }) => embeddable(data) ?? [])];
  const hasNewCover = cover && (own.pictures.length === 0 || options.coverSize !== undefined);

  if (plan.action !== 'keep') {
    await writeTags(resultPath, plan.format, { tags, pictures, chapters, carried: own.carried });
  } else {
    // A file that is kept gets only what it lacks. Asked for as the original, its name alone is no reason to touch it.
    const missing = options.format === 'original' ? offered : gapsIn(own.tags, tags);
    if (hasNewCover || Object.keys(missing).length > 0) {
      const edit = { tags: gapsIn(own.tags, tags), pictures: hasNewCover ? pictures : undefined };
      await optional("What the file's own tags lack", context, () => writeTags(resultPath, plan.format, edit));
    }
  }

  const sidecars = [
    ...(options.saveCover ? coverFile(cover, log) : []),
    ...(options.saveLyrics ? lyricsFile(tags.lyrics, log) : []),
    ...(await subtitleFiles(media.subtitles, context)),
  ];
  // The cover as it lies in the file, where the analysis will look for it.
  const wasEmbedded = plan.format.dialect && (plan.action !== 'keep' || hasNewCover);
  return { tags, sidecars, cover: wasEmbedded ? cover : own.pictures[0] };
}

/** Some sites know a track's album but not its number. Where the playlist is that album, its place there is. */
function placeInAlbum({ playlist, tags }: Ingest['link'], media: Ingest['media']) {
  const album = media.tags.album ?? tags?.album;
  return album && playlist?.title?.endsWith(album) ? playlist.index : undefined;
}

async function findCover(own: Picture | undefined, urls: string[], context: SourceContext) {
  const sources = [
    ...(own ? [async () => own.data] : []),
    ...urls.slice(0, maxCoverTries).map((url) => () => fetchSmall(url, maxCoverBytes, context)),
  ];
  for (const read of sources) {
    const cover = await optional('A cover', context, async () =>
      fitCover(await read(), context.options.coverSize, context.signal),
    );
    if (cover) return cover;
  }
  return undefined;
}

/** Without a wish for a language, the site's first subtitles are taken to be in the recording's own. */
function lyricsFrom(subtitles: Subtitle[], context: SourceContext) {
  const subtitle =
    context.options.subtitles.map((language) => inLanguage(subtitles, language)).find(Boolean) ?? subtitles[0];
  return subtitle && readSubtitle(subtitle, 'lrc', context);
}

async function subtitleFiles(subtitles: Subtitle[], context: SourceContext): Promise<Sidecar[]> {
  const files = [];
  for (const language of new Set(context.options.subtitles.map((code) => code.toLowerCase()))) {
    const subtitle = inLanguage(subtitles, language);
    if (!subtitle) context.log(`There are no subtitles in ${language}`);
    const text = subtitle && (await readSubtitle(subtitle, 'webvtt', context));
    if (text) files.push({ suffix: `${language}.vtt`, mimeType: 'text/vtt; charset=utf-8', data: Buffer.from(text) });
  }
  return files;
}

function coverFile(cover: Picture | undefined, log: SourceContext['log']): Sidecar[] {
  if (!cover) log('There is no cover to save');
  return cover ? [{ ...cover, suffix: cover.mimeType === 'image/png' ? 'png' : 'jpg' }] : [];
}

function lyricsFile(lyrics: string | undefined, log: SourceContext['log']): Sidecar[] {
  if (!lyrics) log('There are no lyrics to save');
  const mimeType = 'text/plain; charset=utf-8';
  return lyrics ? [{ suffix: isTimed(lyrics) ? 'lrc' : 'txt', mimeType, data: Buffer.from(`${lyrics.trim()}\n`) }] : [];
}

/** `en` also finds `en-GB`. */
const inLanguage = (subtitles: Subtitle[], wish: string) =>
  subtitles.find(({ language }) => `${language}-`.toLowerCase().startsWith(`${wish.toLowerCase()}-`));

const readSubtitle = ({ url, language }: Subtitle, as: 'webvtt' | 'lrc', context: SourceContext) =>
  optional(`The subtitle file in ${language}`, context, async () =>
    convertSubtitles(await fetchSmall(url, maxSubtitleBytes, context), as, context.signal),
  );

const fetchSmall = async (url: string, maxBytes: number, context: SourceContext) =>
  gather((await download(context.guard, new URL(url), context)).chunks, maxBytes, 'It');

/** An extra that fails is logged and left out. It never costs the recording. */
async function optional<T>(
  what: string,
  { signal, log }: SourceContext,
  get: () => Promise<T>,
): Promise<T | undefined> {
  try {
    return await get();
  } catch (error) {
    signal.throwIfAborted();
    log(`${what} is left out: ${messageOf(error)}`);
    return undefined;
  }
}
