import { urlOf } from '../api/client.ts';
import type { Track } from '../api/types.ts';

const judge = new Audio();

/** What this browser cannot play, the server converts. ALAC hides in a container that every browser claims to know. */
export function streamUrlOf({ id, mimeType, codec, hasVideo }: Track): string {
  const type = ['alac', 'opus', 'vorbis'].includes(codec) ? `${mimeType}; codecs=${codec}` : mimeType;
  const format = hasVideo || judge.canPlayType(type) ? undefined : 'mp3';
  return urlOf('GET /api/tracks/{id}/stream', { params: { id }, query: { format } });
}
