// What is known of YouTube's addresses without asking it.
import type { Link } from './link.ts';

const isYoutube = ({ hostname }: URL) => /(^|\.)youtube\.com$/.test(hostname);

export function youtubeIdOf({ url, key }: Link): string | undefined {
  const link = new URL(url);
  const inPath = link.hostname === 'youtu.be' ? /^\/([^/]+)/ : isYoutube(link) && /^\/(?:shorts|live|embed)\/([^/]+)/;
  const id =
    /^Youtube:(.+)/.exec(key ?? '')?.[1] ??
    (inPath ? (inPath.exec(link.pathname)?.[1] ?? link.searchParams.get('v')) : undefined);
  return id && /^[\w-]{11}$/.test(id) ? id : undefined;
}

/** A bare channel stands for its Videos tab. */
export function videosOf(url: string): string {
  const link = new URL(url);
  const channel = isYoutube(link) && /^\/(@[^/]+|(channel|c|user)\/[^/]+)(?=(\/featured)?\/?$)/.exec(link.pathname);
  return channel ? `${link.origin}${channel[0]}/videos` : url;
}

/** YouTube's own feeds hold the last 15 videos and no lengths, so the channel or playlist itself is the better source. */
export function behindFeed(url: string): string {
  const link = new URL(url);
  if (!isYoutube(link)) return url;
  const named = (name: string) => link.pathname === '/feeds/videos.xml' && link.searchParams.get(name);
  const [channel, playlist] = [named('channel_id'), named('playlist_id')];
  if (channel) return `https://www.youtube.com/channel/${encodeURIComponent(channel)}`;
  return playlist
    ? `https://www.youtube.com/playlist?list=${encodeURIComponent(playlist)}`
    : url.replace(/^http:/, 'https:');
}
