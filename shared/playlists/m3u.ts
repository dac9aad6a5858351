import { unescape as decodeLeniently } from 'node:querystring';
import { decodeText } from '../decode-text.ts';
import { oneLine } from '../text.ts';

export interface M3uEntry {
  /** A path with forward slashes, or a URL. */
  location: string;
  /** From `#EXTINF`; by custom "Artist - Title". */
  label?: string;
  seconds?: number;
}

/** Reads M3U and M3U8 as any system saves them. */
export function parseM3u(bytes: Uint8Array): { name?: string; entries: M3uEntry[] } {
  const entries: M3uEntry[] = [];
  let name: string | undefined;
  let info: Omit<M3uEntry, 'location'> = {};
  for (const line of decodeText(bytes)
    .split('\n')
    .map((line) => line.trim())) {
    name ??= /^#PLAYLIST:(.+)/i.exec(line)?.[1]?.trim();
    const [, length, label] = /^#EXTINF:([^,]*),(.+)/i.exec(line) ?? [];
    const seconds = Number.parseFloat(length ?? '');
    if (label) info = { label: label.trim(), seconds: seconds > 0 && Number.isFinite(seconds) ? seconds : undefined };
    if (line === '' || line.startsWith('#')) continue;
    const location = /^file:/i.test(line)
      ? decodeLeniently(line.replace(/^file:(\/\/[^/]*)?/i, ''))
      : line.replace(/^"(.*)"$/, '$1');
    entries.push({ location: location.replaceAll('\\', '/'), ...info });
    info = {};
  }
  return { name, entries };
}

export function formatM3u(
  name: string,
  tracks: { title: string; artist: string; duration: number; location: string }[],
): string {
  const entries = tracks.flatMap(({ title, artist, duration, location }) => [
    `#EXTINF:${Math.round(duration)},${oneLine(`${artist} - ${title}`)}`,
    // A line that starts with # would be a comment.
    location.replace(/^#/, './#'),
  ]);
  return `${['#EXTM3U', `#PLAYLIST:${oneLine(name)}`, ...entries].join('\n')}\n`;
}
