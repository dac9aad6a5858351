// An episode as Anypod shows a download.
import { z } from 'zod';
import { fileExtensionOf, suffixOf } from '../../../shared/feeds/addresses.ts';
import { textOfNotes } from '../../../shared/feeds/notes.ts';
import type { Item } from '../../../shared/library/item.ts';
import { dateOf, type Episode, guidOf } from '../../../shared/subscriptions/episode.ts';
import { isoTime } from '../../../shared/time.ts';

export const DownloadStatus = z.enum(['UPCOMING', 'QUEUED', 'DOWNLOADED', 'ERROR', 'SKIPPED', 'ARCHIVED']);

export const downloadIdOf = ({ sourceId, id }: Pick<Episode, 'sourceId' | 'id'>) => sourceId ?? id;

export const extraOf = (item: Item | undefined, ending: string) =>
  item?.sidecars.find((sidecar) => suffixOf(sidecar)?.endsWith(ending));

export function downloadOf(feed: string, episode: Episode, item: Item | undefined, log: string[] = []) {
  const transcript = extraOf(item, '.vtt');
  return {
    feed_id: feed,
    source_url: episode.pageUrl ?? guidOf({ ...episode, guid: undefined }),
    title: episode.title ?? '',
    ext: item ? fileExtensionOf(item) : '',
    mime_type: item?.mimeType ?? '',
    status: episode.status.toUpperCase(),
    filesize: item?.size ?? 0,
    duration: Math.round(episode.duration ?? 0),
    retries: episode.errors ?? 0,
    playlist_index: episode.link?.entry ?? null,
    published: isoTime(dateOf(episode)),
    discovered_at: isoTime(episode.createdAt),
    updated_at: isoTime(episode.updatedAt),
    downloaded_at: episode.downloadedAt ? isoTime(episode.downloadedAt) : null,
    remote_thumbnail_url: episode.imageUrl ?? null,
    thumbnail_ext: extraOf(item, 'jpg') ? 'jpg' : null,
    description: episode.notes ? textOfNotes(episode.notes) : null,
    quality_info: item ? [item.codec, item.bitrate && `${item.bitrate} kbit/s`].filter(Boolean).join(', ') : null,
    transcript_ext: transcript ? 'vtt' : null,
    transcript_lang: (transcript && suffixOf(transcript)?.replace('.vtt', '')) ?? null,
    transcript_source: episode.transcriptSource ?? null,
    last_error: episode.message ?? null,
    download_logs: log.join('\n') || null,
  };
}
