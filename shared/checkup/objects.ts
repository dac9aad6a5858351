import type { Owner } from '../accounts/viewer.ts';
import { filesOf } from '../library/item.ts';
import { objectsOf } from '../library/objects.ts';
import type { Changed, Rows } from '../library/rows.ts';
import type { Bucket, ListedObject } from '../storage/bucket.ts';
import { type Flaw, leftOver } from './flaw.ts';

/** Holds a row against the objects that were listed before it was read. */
export async function* flawsOfObjects(
  deps: { bucket: Bucket; rows: Rows },
  owner: Owner,
  changed: Changed,
  listed: Map<string, ListedObject>,
): AsyncGenerator<Flaw> {
  const sizeOf = async (key: string) => (listed.get(key) ?? (await deps.bucket.describe(key)))?.size;
  if (changed.kind === 'ITEM') {
    for (const { path, objectKey, size } of filesOf(changed.row)) {
      const actual = await sizeOf(objectKey);
      const help = 'Restore it from an export, or delete it.';
      if (actual === undefined) yield { path, reason: 'not_found', message: `The file is not in the bucket. ${help}` };
      else if (actual !== size)
        yield { path, reason: 'corrupt', message: `It has ${actual} of ${size} bytes. ${help}` };
    }
  }
  if (changed.kind !== 'ART') return;
  for (const { objectKey, size } of objectsOf(changed)) {
    if (size === 0 || (await sizeOf(objectKey)) === size) continue;
    // The analysis makes whatever has no row.
    yield leftOver(objectKey, 'This size of a cover is gone.', () => deps.rows.remove(owner, 'ART', changed.stamp.id));
  }
}

/** For an object that nothing names. */
export const orphan = (bucket: Bucket, { objectKey, size, modifiedAt }: ListedObject) =>
  leftOver(objectKey, `No row names this object of ${size} bytes.`, async () => {
    // An import derives its keys from the bytes, so it may have written this one anew just now.
    const { modifiedAt: now = modifiedAt } = (await bucket.describe(objectKey)) ?? {};
    if (now <= modifiedAt) await bucket.remove(objectKey);
  });
