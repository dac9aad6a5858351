import { embeddable, fitCover } from '../media/cover.ts';
import { isTimed } from '../media/lyrics.ts';
import { readTags } from '../media/read-tags.ts';
import { gapsIn, type Picture, type Tags } from '../media/tags.ts';
import { writeTags } from '../media/write-tags.ts';
import type { Link } from '../sources/link.ts';
import type { Media, SourceContext, Subtitle } from '../sources/source.ts';
import { firstPicture, inLanguage, optional, readSubtitle, type Sidecar, vttFile } from './extras.ts';
import type { FetchOptions } from './options.ts';
import type { Converted } from './transfer.ts';

type Asked = { link: Link; options: FetchOptions; media: Media; context: SourceContext };

/** Writes tags, cover and chapters into the result, and gathers the files that were asked for beside it. */
export async function label(
  { link, options, media, context }: Asked,
  { plan, source, resultPath, chapters }: Converted,
) {
  const { log, signal } = context;
  const own = await readTags(source.path, source.probed, log);
  const cover = await firstPicture([own.pictures[0]?.data, ...media.coverUrls], context, (data) =>
    fitCover(data, options.coverSize, signal),
  );
  const lyrics =
    options.saveLyrics && !own.tags.lyrics ? await lyricsFrom(media.subtitles, options, context) : undefined;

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
    ...(await subtitleFiles(media.subtitles, options, context)),
  ];
  // The cover as it lies in the file, where the analysis will look for it.
  const wasEmbedded = plan.format.dialect && (plan.action !== 'keep' || hasNewCover);
  return { tags, sidecars, cover: wasEmbedded ? cover : own.pictures[0] };
}

/** Some sites know a track's album but not its number. Where the playlist is that album, its place there is. */
function placeInAlbum({ playlist, tags }: Link, media: Media) {
  const album = media.tags.album ?? tags?.album;
  return album && playlist?.title?.endsWith(album) ? playlist.index : undefined;
}

/** Without a wish for a language, the site's first subtitles are taken to be in the recording's own. */
function lyricsFrom(subtitles: Subtitle[], options: FetchOptions, context: SourceContext) {
  const subtitle = options.subtitles.map((language) => inLanguage(subtitles, language)).find(Boolean) ?? subtitles[0];
  return subtitle && readSubtitle(subtitle, 'lrc', context);
}

async function subtitleFiles(subtitles: Subtitle[], options: FetchOptions, context: SourceContext): Promise<Sidecar[]> {
  const files = [];
  for (const language of new Set(options.subtitles.map((code) => code.toLowerCase()))) {
    const subtitle = inLanguage(subtitles, language);
    if (!subtitle) context.log(`There are no subtitles in ${language}`);
    const text = subtitle && (await readSubtitle(subtitle, 'webvtt', context));
    if (text) files.push(vttFile(language, text));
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
