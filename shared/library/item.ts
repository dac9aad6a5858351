import { hash } from 'node:crypto';
import { z } from 'zod';
import type { Owner } from '../accounts/viewer.ts';
import { derivedId } from '../ids.ts';
import { Chapter, Tags } from '../media/tags.ts';
import { Revised } from './revised.ts';

const LibraryFile = z.object({ path: z.string(), objectKey: z.string(), size: z.number(), mimeType: z.string() });
export type LibraryFile = z.infer<typeof LibraryFile>;

const Recording = LibraryFile.extend({
  id: z.string(),
  /** Absent for an upload. */
  sourceUrl: z.string().optional(),
  /** Set for the file of an episode, which the music views leave out. */
  subscriptionId: z.string().optional(),
  /** Set for a provider's song that has only been played. It has no name in the folders, and is in no list. */
  cached: z.object({ provider: z.string(), albumId: z.string(), until: z.number() }).optional(),
  /** The SHA-256 of the file as it was first stored. */
  contentHash: z.string().optional(),
  tags: Tags,
  chapters: z.array(Chapter),
  duration: z.number(),
  codec: z.string(),
  bitrate: z.number().optional(),
  sampleRate: z.number().optional(),
  channels: z.number().optional(),
  hasVideo: z.boolean(),
  /** Names the picture, in the file or in its folder, by its bytes. An album's tracks share it. */
  coverId: z.string().optional(),
  /** Cover, lyrics and subtitles that were saved beside the recording. */
  sidecars: z.array(LibraryFile),
});

/** An item whose paths are still wishes. `replaces` is the revision of the row that it may take the place of. */
export const ItemDraft = Recording.extend({ replaces: z.int() });
export type ItemDraft = z.infer<typeof ItemDraft>;

export const Item = Recording.extend(Revised.shape).extend({
  createdAt: z.number(),
  /** The key of a folder's cover that has gone to another item, and so is not to be deleted. */
  passedOn: z.string().optional(),
});
export type Item = z.infer<typeof Item>;

export const revised = (item: Item, change: Partial<Item>): Item => ({
  ...item,
  ...change,
  revision: item.revision + 1,
  updatedAt: Date.now(),
});

export const coverIdFor = (owner: Owner, picture: Uint8Array) => derivedId(owner.id, hash('sha256', picture));

/** One source has one id in a library, which is what keeps it from being held twice. */
export const itemIdFor = (owner: Owner, sourceKey: string) => derivedId(owner.id, sourceKey);

export const filesOf = (item: z.infer<typeof Recording> | undefined): LibraryFile[] =>
  item ? [item, ...item.sidecars] : [];

export const bytesOfFiles = (item: z.infer<typeof Recording>) => filesOf(item).reduce((sum, { size }) => sum + size, 0);
