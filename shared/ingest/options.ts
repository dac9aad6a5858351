import { z } from 'zod';
import { Id } from '../../events/id.ts';
import { maxChildren } from '../jobs/family.ts';
import { Language } from '../media/tags.ts';

export const FetchOptions = z.strictObject({
  format: z
    .enum(['original', 'mp3', 'm4a', 'opus', 'flac', 'mp4'])
    .default('original')
    .describe('`original` keeps the sound as it is. Only `mp4` keeps video'),
  bitrate: z.int().min(8).max(320).optional().describe('In kbit/s, for mp3, m4a, opus and the sound of mp4'),
  coverSize: z.int().min(16).max(3000).optional().describe('The longest side of the cover, in pixels'),
  saveCover: z.boolean().default(false).describe('Save the cover as a file beside the recording'),
  saveLyrics: z.boolean().default(false).describe('Save lyrics beside the recording, from its tags or its subtitles'),
  subtitles: z.array(Language).max(10).default([]).describe('The languages to save subtitles in, as WebVTT'),
  maxEntries: z.int().min(1).max(maxChildren).default(maxChildren).describe('How many entries of a playlist to take'),
  accountId: Id.optional().describe('The source account whose cookies and proxy to use'),
  overwrite: z.boolean().default(false).describe('Fetch a source again although it is held, and replace its item'),
});
export type FetchOptions = z.infer<typeof FetchOptions>;
