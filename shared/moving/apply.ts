import { isDeepStrictEqual } from 'node:util';
import pMap from 'p-map';
import type { Owner } from '../accounts/viewer.ts';
import { decodeText, doubtAbout } from '../decode-text.ts';
import { Fault } from '../faults.ts';
import { patched } from '../patch.ts';
import { checkRules } from '../subscriptions/check-rules.ts';
import { addSubscription, type ManageDeps, rewrite, withRoomFor } from '../subscriptions/manage.ts';
import type { Rules } from '../subscriptions/rules.ts';
import type { Subscription } from '../subscriptions/subscription.ts';
import { settledByFile } from './anypod-feed.ts';
import { type Remark, readFeedsFile } from './feeds-file.ts';

export interface Step {
  name: string;
  action: 'create' | 'update' | 'pause' | 'keep';
  /** The rules that an update changes, and `url`. */
  changes: string[];
  subscription?: Subscription;
}

const maxShownErrors = 50;

/**
 * Makes the named subscriptions what the file says, or, if it has a mistake, changes none. One that has left the file
 * is paused, as in Anypod. A rule that the file has no word for stays as it was set.
 */
export async function applyFeedsFile(
  deps: ManageDeps,
  owner: Owner,
  { content, dryRun, ...common }: { content: Uint8Array; dryRun: boolean } & Pick<Rules, 'timeZone' | 'accountId'>,
): Promise<{ steps: Step[]; warnings: Remark[] }> {
  if (common.accountId) await deps.sourceAccounts.get(owner, common.accountId);
  const { feeds, errors, warnings } = readFeedsFile(decodeText(content), checkRules(patched({}, common)));
  const doubt = doubtAbout(content);
  if (doubt) warnings.unshift(doubt);
  const held = await deps.subscriptions.list(owner);
  const named = new Map(held.flatMap((each) => (each.name ? [[each.name, each]] : [])));
  for (const { name, source, line } of feeds) {
    const kind = named.get(name)?.source.is ?? source.is;
    if (kind !== source.is)
      errors.push({ line, message: `${name}: a feed cannot gain or lose its url; give it a new id` });
  }
  if (errors.length > 0) {
    const lines = errors.toSorted((a, b) => a.line - b.line).map(({ line, message }) => `line ${line}: ${message}`);
    throw new Fault('invalid', 'invalid_file', lines.slice(0, maxShownErrors).join('\n'));
  }

  async function follow({ name, source, rules: given }: (typeof feeds)[number], nextId: () => string): Promise<Step> {
    const before = named.get(name);
    if (!before) {
      const subscription = dryRun
        ? undefined
        : await addSubscription(deps, owner, { name, source, rules: given, id: nextId() });
      return { name, action: 'create', changes: [], subscription };
    }
    const rules = { ...patched(before.rules, Object.fromEntries(settledByFile.map((rule) => [rule, null]))), ...given };
    const changes = differences({ ...before.rules, url: before.source }, { ...rules, url: source });
    if (changes.length === 0) return { name, action: 'keep', changes, subscription: before };
    return {
      name,
      action: 'update',
      changes,
      subscription: dryRun ? before : await rewrite(deps, before, () => ({ source, rules })),
    };
  }

  async function pause([name, before]: [string, Subscription]): Promise<Step> {
    const paused = ({ source, rules }: Subscription) => ({ source, rules: { ...rules, paused: true } });
    return { name, action: 'pause', changes: [], subscription: dryRun ? before : await rewrite(deps, before, paused) };
  }

  const departed = [...named].filter(([name, { rules }]) => !rules.paused && !feeds.some((feed) => feed.name === name));
  const inParallel = { concurrency: 16 };
  const more = feeds.filter(({ name }) => !named.has(name)).length;
  const followed = await withRoomFor(deps, owner, { held: held.length, more }, (nextId) =>
    pMap(feeds, (feed) => follow(feed, nextId), inParallel),
  );
  return { steps: [...followed, ...(await pMap(departed, pause, inParallel))], warnings };
}

const differences = (before: Record<string, unknown>, after: Record<string, unknown>) =>
  Object.keys({ ...before, ...after }).filter((name) => !isDeepStrictEqual(before[name], after[name]));
