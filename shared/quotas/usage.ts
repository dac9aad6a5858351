import pMap from 'p-map';
import { z } from 'zod';
import type { User } from '../accounts/users.ts';
import type { Owner } from '../accounts/viewer.ts';
import type { Catalogs } from '../catalog/catalogs.ts';
import { overlap } from '../catalog/catalogs.ts';
import { Figures, figuresOf, noFigures } from '../catalog/figures.ts';
import { Fault } from '../faults.ts';
import type { Rows } from '../library/rows.ts';
import type { Subscriptions } from '../subscriptions/subscription.ts';
import type { Table } from '../table/table.ts';
import { second } from '../time.ts';
import { swept } from './ledger.ts';
import type { SpaceDeps } from './space.ts';
import { bytesToCome } from './space.ts';
import { usageKey } from './terms.ts';

export type FigureDeps = { table: Table; rows: Rows; catalogs: Catalogs; subscriptions: Subscriptions };

const Noted = z.object({ v: z.literal(1), at: z.number(), figures: Figures });

/** All that a user holds and has under way, as it is now. */
export async function usageOf(deps: FigureDeps & SpaceDeps, owner: Owner) {
  const ledger = await swept(deps.jobs, owner, await deps.ledgers(owner).read());
  const [catalog, subscriptions] = await Promise.all([deps.catalogs.open(owner), deps.subscriptions.list(owner)]);
  return {
    ...figuresOf(catalog),
    subscriptions: subscriptions.length,
    reservedBytes: bytesToCome(catalog, ledger.holds),
  };
}

/**
 * For lists of users, where opening every catalog would take too long. Figures are kept until their library changes.
 * Those that cannot be worked out before `until` are given as they were.
 */
export async function withFigures(deps: FigureDeps, users: User[], until = AbortSignal.timeout(15 * second)) {
  async function recall(owner: User) {
    const noted = await deps.table.get(Noted, usageKey(owner, 'FIGURES'));
    const isCurrent = !(await deps.rows.hasChangedSince(owner, noted?.at ?? 0));
    const subscriptions = (await deps.subscriptions.list(owner)).length;
    return { owner, isCurrent, figures: { ...(noted?.figures ?? noFigures), subscriptions } };
  }
  const recalled = await pMap(users, recall, { concurrency: 16 });

  for (const entry of recalled.filter(({ isCurrent }) => !isCurrent)) {
    const at = Date.now() - overlap;
    const catalog = until.aborted ? undefined : await deps.catalogs.open(entry.owner, until).catch(unlessBusy);
    if (!catalog) continue;
    const figures = figuresOf(catalog);
    await deps.table.put({ ...usageKey(entry.owner, 'FIGURES'), v: 1, at, figures });
    Object.assign(entry, { isCurrent: true, figures: { ...entry.figures, ...figures } });
  }
  return recalled.map(({ owner, figures, isCurrent }) => ({ user: owner, figures: { ...figures, isCurrent } }));
}

const unlessBusy = (error: unknown) =>
  error instanceof Fault && error.kind === 'busy' ? undefined : Promise.reject(error);
