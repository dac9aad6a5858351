import { urlOf } from '../api/client.ts';
import type { Track } from '../api/types.ts';

const judge = new Audio();

/** What this browser cannot play, the server converts. ALAC hides in a container that every browser claims to know. */
export function needsConverting({ mimeType, codec, hasVideo }: Track): boolean {
  const type = ['alac', 'opus', 'vorbis'].includes(codec) ? `${mimeType}; codecs=${codec}` : mimeType;
  return !hasVideo && !judge.canPlayType(type);
}

export const streamUrlOf = (track: Track) =>
  urlOf('GET /api/tracks/{id}/stream', {
    params: track,
    query: { format: needsConverting(track) ? 'mp3' : undefined },
  });
