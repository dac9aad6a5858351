import { z } from 'zod';

export const KindName = z.enum(['subsonic', 'jellyfin', 'archive', 'yt-dlp']);
export type KindName = z.infer<typeof KindName>;
