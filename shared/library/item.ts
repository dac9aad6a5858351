import { z } from 'zod';
import type { Owner } from '../accounts/viewer.ts';
import { derivedId } from '../ids.ts';
import { Chapter, Tags } from '../media/tags.ts';

const LibraryFile = z.object({ path: z.string(), objectKey: z.string(), size: z.number(), mimeType: z.string() });
export type LibraryFile = z.infer<typeof LibraryFile>;

const Recording = LibraryFile.extend({
  id: z.string(),
  sourceUrl: z.string(),
  tags: Tags,
  chapters: z.array(Chapter),
  duration: z.number(),
  codec: z.string(),
  bitrate: z.number().optional(),
  sampleRate: z.number().optional(),
  channels: z.number().optional(),
  hasVideo: z.boolean(),
  hasCover: z.boolean(),
  /** Cover, lyrics and subtitles that were saved beside the recording. */
  sidecars: z.array(LibraryFile),
});

/** An item whose paths are still wishes. `replaces` is the revision of the row that it may take the place of. */
export const ItemDraft = Recording.extend({ replaces: z.int() });
export type ItemDraft = z.infer<typeof ItemDraft>;

export const Item = Recording.extend({
  v: z.literal(1),
  revision: z.int(),
  createdAt: z.number(),
  updatedAt: z.number(),
});
export type Item = z.infer<typeof Item>;

/** A deleted item leaves this behind, so that a worker which wakes up late cannot bring it back. */
export const Tombstone = z.object({ v: z.literal(1), id: z.string(), revision: z.int(), isDeleted: z.literal(true) });

export const ItemRow = z.union([Tombstone, Item]);
export type ItemRow = z.infer<typeof ItemRow>;

export const living = (row: ItemRow | undefined): Item | undefined => (row && 'isDeleted' in row ? undefined : row);

/** One source has one id in a library, which is what keeps it from being held twice. */
export const itemIdFor = (owner: Owner, sourceKey: string) => derivedId(owner.id, sourceKey);

export const filesOf = (item: z.infer<typeof Recording> | undefined): LibraryFile[] =>
  item ? [item, ...item.sidecars] : [];
