import { copyFile, mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { gather } from '../../gather.ts';
import { newId } from '../../ids.ts';
import { Failure } from '../../jobs/failure.ts';
import type { TargetFormat } from '../../media/plan.ts';
import { download } from '../../outbound/download.ts';
import type { Link } from '../link.ts';
import type { Media, MediaStream, Source, SourceContext } from '../source.ts';
import { notYet } from './errors.ts';
import * as infos from './info.ts';
import { playlistOf } from './playlist.ts';
import { cookieFile, installedVersion, runYtDlp } from './run.ts';

const maxInfoBytes = 64e6;

/** The protocols that yt-dlp fetches itself, and so through the proxy. */
const native = "[protocol~='^(https?|m3u8(_native)?|http_dash_segments)$']";

/** `lang` first, or an automatic dub could win. Then a codec that needs no converting. */
const sortOrders: Record<TargetFormat, string> = {
  original: 'lang',
  mp3: 'lang',
  flac: 'lang',
  m4a: 'lang,acodec:aac',
  opus: 'lang,acodec:opus',
  mp4: 'lang,vcodec:h264,res,acodec:aac',
};

/** Anything that yt-dlp reads. It finds and, where it must, downloads; converting and tagging are ours. */
export const ytDlp: Source = async (link, context) => {
  const { format, maxEntries } = context.options;
  context.log(`Asking yt-dlp ${await installedVersion(context.signal)}`);
  const args = [
    ...['--dump-single-json', '--no-playlist'],
    ...['--format', format === 'mp4' ? `bv*${native}+ba${native}/b${native}` : `ba${native}/b${native}`],
    ...['--format-sort', sortOrders[format]],
    // One more than is taken, to tell whether the playlist goes on.
    ...(link.entry
      ? ['--playlist-items', `${link.entry}`]
      : ['--flat-playlist', '--playlist-items', `1:${maxEntries + 1}`]),
    ...['--', link.url],
  ];
  const printed = runYtDlp(args, { host: new URL(link.url).host, folder: context.pathOf('.') }, context);
  const json: unknown = JSON.parse((await gather(printed, maxInfoBytes, "yt-dlp's description")).toString());
  const info = infos.Info.parse(json ?? {});
  if (!info.entries) return mediaOf(json, link, context);
  if (!link.entry) return playlistOf(info, link.url);

  const [entry] = z.object({ entries: z.array(z.unknown()) }).parse(json).entries;
  if (!entry) throw new Failure('not_found', `The page no longer has an entry number ${link.entry}.`);
  return mediaOf(entry, link, context);
};

function mediaOf(json: unknown, link: Link, context: SourceContext): Media | undefined {
  const info = infos.Info.parse(json ?? {});
  if (info.is_live || info.live_status === 'is_upcoming') throw notYet('This is live, or has not begun.');
  const [first = info, second] = info.requested_formats ?? [];
  if (!first.url) return undefined;
  if (first.format_id?.endsWith('_preview'))
    throw new Failure('restricted', 'The site offers only a preview of this without a subscription.');

  const streamOf = (format: infos.Format) => openFormat(format, json, new URL(link.url).host, context);
  const isGeneric = infos.isGeneric(info);
  const { title, ...tags } = infos.tagsOf(info);
  return {
    is: 'media',
    key: infos.keyOf(info, link.url),
    audio: streamOf(second ?? first),
    video: second && streamOf(first),
    // The generic extractor numbers even the only file of a page.
    name: (isGeneric ? title?.replace(/ \(1\)$/, '') : title) ?? new URL(link.url).hostname,
    claimsToBeMedia: !info.direct,
    isSiteStream: !isGeneric || !infos.isPlainFile(first),
    tags: isGeneric ? tags : { ...tags, title },
    duration: info.duration,
    chapters: infos.chaptersOf(info),
    coverUrls: infos.coverUrlsOf(info),
    subtitles: infos.subtitlesOf(info),
  };
}

function openFormat(format: infos.Format, json: unknown, host: string, context: SourceContext): MediaStream {
  const { url, format_id: id = '0', downloader_options, cookies, impersonate, request_data } = format;
  const needsYtDlp = !infos.isPlainFile(format) || downloader_options || cookies || impersonate || request_data;
  if (url && !needsYtDlp) {
    const named = Object.entries(format.http_headers ?? {}).map(([name, value]) => [name.toLowerCase(), value]);
    return () => download(context.guard, new URL(url), { ...context, headers: Object.fromEntries(named) });
  }
  return async () => {
    // What it found is handed back to it, so the site is asked only once. It rewrites its cookie file, and
    // another run may be fetching the picture, so each has files of its own.
    const own = context.pathOf(`yt-dlp-${newId()}`);
    await mkdir(own);
    await writeFile(join(own, 'info.json'), JSON.stringify(json));
    await copyFile(context.pathOf(cookieFile), join(own, cookieFile));
    const args = ['--quiet', '--load-info-json', 'info.json', '--format', id, '--output', '-'];
    return { size: format.filesize, chunks: runYtDlp(args, { host, folder: own }, context) };
  };
}
