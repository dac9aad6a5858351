import type { Owner } from '../accounts/viewer.ts';
import { conflict, invalid } from '../faults.ts';
import { newId } from '../ids.ts';
import { Failure } from '../jobs/failure.ts';
import type { Rows } from '../library/rows.ts';
import type { Patch } from '../patch.ts';
import { patched } from '../patch.ts';
import { isWebUrl, WebUrl, withoutPassword } from '../sources/link.ts';
import { second } from '../time.ts';
import { noSuchProvider, type ProviderAccount } from './accounts.ts';
import type { AskDeps } from './ask.ts';
import { providerKinds } from './ask.ts';
import type { KindName } from './kind-name.ts';
import { ytDlpSearches } from './kinds/yt-dlp.ts';
import type { Login } from './provider.ts';

type Deps = AskDeps & { rows: Rows };

const maxProviders = 10;
const signInTime = 15 * second;

const usual: Record<KindName, { name: string; addresses?: string[] }> = {
  subsonic: { name: 'Subsonic' },
  jellyfin: { name: 'Jellyfin' },
  archive: { name: 'Internet Archive', addresses: ['https://archive.org/'] },
  'yt-dlp': { name: 'YouTube', addresses: ['ytsearch'] },
};

export type ProviderEdit = Partial<Pick<ProviderAccount, 'name' | 'addresses' | 'enabled'> & Login>;

export async function addProvider(deps: Deps, owner: Owner, { kind, ...wish }: ProviderEdit & { kind: KindName }) {
  if ((await deps.providers.list(owner)).accounts.length >= maxProviders) {
    throw conflict('too_many_providers', `A user can have ${maxProviders} providers. Delete one first.`);
  }
  const blank = {
    v: 1 as const,
    id: newId(),
    revision: 1,
    kind,
    addresses: [],
    enabled: true,
    createdAt: Date.now(),
    ...usual[kind],
  };
  const name = wish.name ?? (wish.addresses && (URL.parse(wish.addresses[0] ?? '')?.hostname || wish.addresses[0]));
  const account = patched<ProviderAccount>(blank, await checked(deps, blank, { ...wish, name }));
  await deps.rows.change(owner, 'PROVIDER', account.id, () => ({}));
  await deps.providers.add(owner, account);
  return account;
}

/** Any edit ends a rest, so it is also the way to try again at once. */
export async function editProvider(deps: AskDeps, owner: Owner, id: string, edit: ProviderEdit) {
  const before = await deps.providers.find(owner, id);
  const changes = before && (await checked(deps, before, edit));
  const account =
    changes && (await deps.providers.change(owner, id, (row) => patched(row, { ...changes, trouble: null })));
  if (!account) throw noSuchProvider();
  return account;
}

/** What was kept stays, and what is in the cache runs out. */
export async function deleteProvider(deps: Deps, owner: Owner, id: string) {
  if (!(await deps.providers.remove(owner, id))) throw noSuchProvider();
  await deps.rows.remove(owner, 'PROVIDER', id);
}

async function checked(
  deps: AskDeps,
  before: ProviderAccount,
  { password, ...edit }: ProviderEdit,
): Promise<Patch<ProviderAccount>> {
  const addresses = (edit.addresses ?? before.addresses).map((address) => checkAddress(before.kind, address));
  if (addresses.length === 0) throw invalid('addresses', 'give at least one');
  const { signIn } = providerKinds[before.kind];
  // A stored login goes to no new address without its password, or a stolen token could have it sent anywhere.
  const needsLogin =
    !before.sealed || edit.username !== undefined || addresses.some((address) => !before.addresses.includes(address));
  if (!signIn || (!needsLogin && password === undefined)) return { ...edit, addresses, username: undefined };

  const username = edit.username ?? before.username;
  if (!username || password === undefined)
    throw invalid(username ? 'password' : 'username', 'is needed to sign in there');
  const failures = [];
  for (const address of addresses) {
    try {
      const asking = { guard: deps.guard, signal: AbortSignal.timeout(Math.floor(signInTime / addresses.length)) };
      const sealed = await deps.sourceVault.seal(await signIn(address, { username, password }, asking), before.id);
      return { ...edit, addresses, sealed, preferred: address };
    } catch (error) {
      if (error instanceof Failure && error.reason === 'restricted')
        throw invalid('password', `${new URL(address).host} does not take this user name and password`);
      failures.push(error instanceof Failure ? error.message : `${new URL(address).host} did not answer in time.`);
    }
  }
  throw invalid('addresses', failures.join(' '));
}

export function checkAddress(kind: KindName, address: string): string {
  if (kind === 'yt-dlp' && (ytDlpSearches.includes(address) || (isWebUrl(address) && address.includes('{query}'))))
    return address;
  if (kind === 'yt-dlp')
    throw invalid('addresses', `each must be ${ytDlpSearches.join(', ')} or a URL with {query} in it`);
  const url = WebUrl.safeParse(address).data;
  if (!url || /[?#]/.test(url) || url !== withoutPassword(url))
    throw invalid('addresses', 'each must be the URL of a server, without a query or a password');
  return url.replace(/\/(rest\/?)?$/, '');
}
