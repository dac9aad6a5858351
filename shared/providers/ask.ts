// Every question to a provider goes through here: over its addresses in turn, and not at all while it rests.

import type { Owner } from '../accounts/viewer.ts';
import { Failure } from '../jobs/failure.ts';
import type { Guard } from '../outbound/guard.ts';
import { isTooMany, restAskedBy } from '../outbound/service.ts';
import type { Vault } from '../secrets/vault.ts';
import { clip } from '../text.ts';
import { hour, minute } from '../time.ts';
import type { ProviderAccount, Providers } from './accounts.ts';
import type { KindName } from './kind-name.ts';
import { archiveKind } from './kinds/archive.ts';
import { jellyfinKind } from './kinds/jellyfin.ts';
import { subsonicKind } from './kinds/subsonic.ts';
import { ytDlpKind } from './kinds/yt-dlp.ts';
import type { Asking, Provider, ProviderKind } from './provider.ts';

export type AskDeps = { providers: Providers; sourceVault: Vault; guard: Guard };

export const providerKinds: Record<KindName, ProviderKind> = {
  subsonic: subsonicKind,
  jellyfin: jellyfinKind,
  archive: archiveKind,
  'yt-dlp': ytDlpKind,
};

const failuresBeforeRest = 3;

/** After a 429, as long as it asks. Otherwise a minute from the third failure in a row, doubling up to an hour. */
export function restAfter(failures: number, failure: Failure): number {
  const earned = failures < failuresBeforeRest ? 0 : Math.min(minute * 2 ** (failures - failuresBeforeRest), hour);
  return Math.max(earned, restAskedBy(failure));
}

/** These are about one song, and show that the provider itself is well. */
const isAnAnswer = ({ reason }: Failure) => ['not_found', 'unsupported', 'too_large', 'not_yet'].includes(reason);

export interface Question {
  signal: AbortSignal;
  /** When the answer is no longer wanted. Each address gets its share of the time. */
  deadline?: number;
}

const restLeft = ({ trouble }: ProviderAccount) => (trouble?.restsUntil ?? 0) - Date.now();

export function refuseIfResting(account: ProviderAccount) {
  const { name, trouble } = account;
  const rest = restLeft(account);
  if (rest > 0)
    throw new Failure('unreachable', `${name} is left alone for a while. ${trouble?.message}`, 'retry', rest);
}

export const providerAt = async ({ sourceVault }: AskDeps, { id, kind, sealed }: ProviderAccount, address: string) =>
  providerKinds[kind].at(address, sealed ? await sourceVault.unseal(sealed, id) : '');

/** The one that answered last comes first, if it is still among them. */
export const addressesOf = ({ addresses, preferred }: ProviderAccount) =>
  addresses.toSorted((a, b) => Number(b === preferred) - Number(a === preferred));

export async function askProvider<Answer>(
  deps: AskDeps,
  owner: Owner,
  account: ProviderAccount,
  { signal, deadline }: Question,
  ask: (provider: Provider, asking: Asking) => Promise<Answer>,
): Promise<Answer> {
  const { id, name, trouble } = account;
  refuseIfResting(account);
  const addresses = addressesOf(account);
  let failure = new Failure('unreachable', `${name} has no address.`);
  for (const [place, address] of addresses.entries()) {
    const share = deadline && Math.max(1, Math.floor((deadline - Date.now()) / (addresses.length - place)));
    const late = share ? AbortSignal.timeout(share) : undefined;
    try {
      const answer = await ask(await providerAt(deps, account, address), {
        guard: deps.guard,
        signal: late ? AbortSignal.any([signal, late]) : signal,
      });
      const hasNews = trouble || address !== addresses[0];
      // Another question may have been told to wait meanwhile.
      if (hasNews)
        await deps.providers.change(owner, id, (row) =>
          restLeft(row) > 0 ? row : { ...row, preferred: address, trouble: undefined },
        );
      return answer;
    } catch (error) {
      signal.throwIfAborted();
      if (late?.aborted) failure = new Failure('unreachable', `${name} did not answer in time.`, 'retry');
      else if (error instanceof Failure && !isAnAnswer(error)) failure = error;
      else throw error;
      // Another way to the same server is no way round what it has asked of us.
      if (isTooMany(failure)) break;
    }
  }

  await deps.providers.change(owner, id, (row) => {
    const failures = (row.trouble?.failures ?? 0) + 1;
    const restsUntil = Math.max(row.trouble?.restsUntil ?? 0, Date.now() + restAfter(failures, failure));
    return { ...row, trouble: { failures, message: clip(failure.message, 500), restsUntil } };
  });
  throw failure;
}
