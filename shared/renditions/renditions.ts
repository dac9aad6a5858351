import { z } from 'zod';
import type { Owner } from '../accounts/viewer.ts';
import { derivedId } from '../ids.ts';
import type { Bucket } from '../storage/bucket.ts';
import type { StoredFile } from '../storage/links.ts';
import { partitions } from '../table/layout.ts';
import type { Table } from '../table/table.ts';
import type { Choice } from './choice.ts';

const Rendition = z.object({
  v: z.literal(1),
  sk: z.string(),
  objectKey: z.string(),
  size: z.number(),
  mimeType: z.string(),
});

/** A rendition belongs to one version of an item's file. */
type Original = { objectKey: string };

const prefixOf = ({ objectKey }: Original) => `${derivedId(objectKey)}#`;
const keyOf = (owner: Owner, original: Original, { format, bitrate }: Choice) => ({
  pk: partitions.renditions + owner.id,
  sk: `${prefixOf(original)}${format}#${bitrate}`,
});

export function openRenditions(table: Table) {
  return {
    find: (owner: Owner, original: Original, choice: Choice) => table.get(Rendition, keyOf(owner, original, choice)),
    list: (owner: Owner, original: Original) =>
      table.all(Rendition, { pk: partitions.renditions + owner.id, prefix: prefixOf(original) }),
    remove: (owner: Owner, { sk }: { sk: string }) => table.remove({ pk: partitions.renditions + owner.id, sk }),

    /** Returns whether this was the first. */
    add: (owner: Owner, original: Original, choice: Choice, file: StoredFile) =>
      table.put(
        { ...keyOf(owner, original, choice), v: 1, ...file },
        { absent: true, holding: ['objectKey', file.objectKey] },
      ),
  };
}

export type Renditions = ReturnType<typeof openRenditions>;

export async function dropRenditions(
  deps: { renditions: Renditions; bucket: Bucket },
  owner: Owner,
  original: Original,
) {
  for (const rendition of await deps.renditions.list(owner, original)) {
    // The object first, for once: its item is gone, so nobody can ask for it, and the row lets a retry find it.
    await deps.bucket.remove(rendition.objectKey);
    await deps.renditions.remove(owner, rendition);
  }
}
