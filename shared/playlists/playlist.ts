import { z } from 'zod';
import { PackedIds } from '../library/packed-ids.ts';
import { Revised } from '../library/revised.ts';
import { SmartRules } from './rules.ts';

export const PlaylistName = z.string().trim().min(1).max(200);
export const PlaylistComment = z.string().max(2000);

export const Playlist = Revised.extend({
  name: z.string(),
  comment: z.string().optional(),
  /** One row holds them all, so that one write keeps their order. */
  entries: PackedIds,
  /** A smart playlist has these, and no entries. */
  rules: SmartRules.optional(),
  /** Hashes of the idempotency keys of its last edits. */
  editKeys: z.array(z.string()).optional(),
  createdAt: z.number(),
});
export type Playlist = z.infer<typeof Playlist>;
