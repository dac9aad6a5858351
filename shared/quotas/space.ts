// The quota of storage. What is stored is never counted up or down: it is the sum of the library's rows, read from the
// catalog. So it cannot drift, and a delete frees its bytes at once. Only what is on its way needs the ledger.

import type { Owner } from '../accounts/viewer.ts';
import type { Catalog } from '../catalog/catalog.ts';
import type { Catalogs } from '../catalog/catalogs.ts';
import { bytesOfItems, storedBytes } from '../catalog/figures.ts';
import type { Jobs } from '../jobs/store.ts';
import { minute, second } from '../time.ts';
import type { Hold, Ledgers } from './ledger.ts';
import { swept } from './ledger.ts';
import { overQuota } from './quotas.ts';
import type { QuotaDeps } from './terms.ts';
import { termsOf } from './terms.ts';

export type SpaceDeps = QuotaDeps & { ledgers: Ledgers; jobs: Jobs; catalogs: Catalogs };

/** An import checks again, so forgetting the oldest uploads lets nothing past the quota. */
const maxUploadHolds = 500;
/** Beside those, this is what fits the ledger's row. */
const maxJobHolds = 2000;

export interface Wanted {
  itemId: string;
  /** Of the item with all of its files. What it has already counts towards this. */
  bytes: number;
}

export interface Shortage {
  /** It would fit but for other jobs, which may yet fail or come out smaller. */
  mayPass: boolean;
  message: string;
}

/** What the holds would add to the library. One whose item has landed adds nothing. */
export function bytesToCome(catalog: Catalog, holds: Wanted[]): number {
  const stored = bytesOfItems(
    catalog,
    holds.map(({ itemId }) => itemId),
  );
  const lacking = [...Map.groupBy(holds, ({ itemId }) => itemId)].map(
    ([itemId, same]) => Math.max(...same.map(({ bytes }) => bytes)) - (stored.get(itemId) ?? 0),
  );
  return lacking.reduce((sum, bytes) => sum + Math.max(0, bytes), 0);
}

/** Holds space in place of what the same holder, or an upload, held for these items. Returns why not, if it does not fit. */
export async function holdSpace(
  deps: SpaceDeps,
  owner: Owner,
  limit: number,
  { wanted, signal, ...holder }: { wanted: Wanted[]; jobId?: string; until?: number; signal?: AbortSignal },
): Promise<Shortage | undefined> {
  const asked = new Map(wanted.map(({ itemId, bytes }) => [itemId, bytes]));
  // Links that were given out for a larger file stay good, so an upload's hold does not shrink.
  const isReplaced = ({ itemId, jobId, bytes }: Hold) =>
    asked.has(itemId) &&
    (holder.jobId ? !jobId || jobId === holder.jobId : !jobId && bytes <= (asked.get(itemId) ?? 0));
  let shortage: Shortage | undefined;

  await deps.ledgers(owner).change(async (stored) => {
    const ledger = await swept(deps.jobs, owner, stored);
    // After the ledger and the jobs: whatever has let go of its hold by then is in the catalog.
    const catalog = await deps.catalogs.open(owner, signal);
    const others = ledger.holds.filter((hold) => !isReplaced(hold));
    const [ofUploads, ofJobs] = [others.filter(({ jobId }) => !jobId), others.filter(({ jobId }) => jobId)];
    const [used, needed] = [storedBytes(catalog), bytesToCome(catalog, wanted)];
    const fitsBeside = (holds: Hold[]) => needed === 0 || used + bytesToCome(catalog, [...holds, ...wanted]) <= limit;

    shortage =
      fitsBeside(others) && (!holder.jobId || ofJobs.length < maxJobHolds)
        ? undefined
        : {
            mayPass: fitsBeside(ofUploads),
            message: explain({ limit, used, needed, promised: bytesToCome(catalog, others) }),
          };
    const own = shortage ? [] : wanted.filter(({ bytes }) => bytes > 0).map((each) => ({ ...each, ...holder }));
    return shortage ? ledger : { ...ledger, holds: [...ofUploads.slice(-maxUploadHolds), ...ofJobs, ...own] };
  });
  return shortage;
}

function explain({ limit, used, needed, promised }: Record<'limit' | 'used' | 'needed' | 'promised', number>) {
  const underWay = promised > 0 ? ` and ${formatSize(promised)} is on its way` : '';
  const state = `Of your ${formatSize(limit)}, ${formatSize(used)} is used${underWay}`;
  return `${state}, and this needs ${formatSize(needed)} or more. Delete something, or ask an admin for more room.`;
}

function formatSize(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return `${Number((bytes / 1000 ** power).toFixed(1))} ${['bytes', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

/** Before links to upload to are given out. It lasts as long as they do, and a little more for the import to begin. */
export async function reserveForUploads(deps: SpaceDeps, owner: Owner, wanted: Wanted[]) {
  const limit = wanted.length > 0 ? (await termsOf(deps, owner)).quotas?.storageBytes : undefined;
  const until = Date.now() + deps.settings.linkSeconds * second + 10 * minute;
  const shortage = limit === undefined ? undefined : await holdSpace(deps, owner, limit, { wanted, until });
  if (shortage) throw overQuota(shortage.message);
}
