import { z } from 'zod';
import type { Owner } from '../accounts/viewer.ts';
import { decodeText } from '../decode-text.ts';
import { conflict, invalid } from '../faults.ts';
import { newId } from '../ids.ts';
import { type Cookie, hasLapsed } from '../outbound/cookies.ts';
import { type Patch, patched } from '../patch.ts';
import type { Vault } from '../secrets/vault.ts';
import type { Quality } from '../subscriptions/rules.ts';
import type { Subscriptions } from '../subscriptions/subscription.ts';
import { noSuchAccount, type SourceAccount, type SourceAccounts } from './account.ts';
import { readCookieFile, writeCookieFile } from './cookie-file.ts';

const maxAccounts = 50;
/** Sealed and in base64, this still fits a row. */
export const maxCookieBytes = 200_000;

export const ProxyUrl = z
  .string()
  .trim()
  .max(1000)
  .refine((text) => {
    const url = URL.parse(text);
    return url?.hostname && /^(http|socks5h?):$/.test(url.protocol);
  }, 'must be a URL that starts with http:// or socks5://');

type Deps = { sourceAccounts: SourceAccounts; sourceVault: Vault };

export type AccountEdit = Patch<Quality & { cookies: Uint8Array; proxy: string }> & {
  name?: string;
  enabled?: boolean;
};

export async function addAccount(deps: Deps, owner: Owner, wish: AccountEdit & { name: string }) {
  if ((await deps.sourceAccounts.list(owner)).length >= maxAccounts) {
    throw conflict('too_many_accounts', `A user can have ${maxAccounts} source accounts. Delete one first.`);
  }
  const id = newId();
  const blank = { v: 1 as const, id, revision: 1, name: wish.name, enabled: true, quality: {}, createdAt: Date.now() };
  const account = (await editorFor(deps, id, wish))(blank);
  await deps.sourceAccounts.add(owner, account);
  return account;
}

export async function editAccount(deps: Deps, owner: Owner, id: string, edit: AccountEdit) {
  const account = await deps.sourceAccounts.change(owner, id, await editorFor(deps, id, edit));
  if (!account) throw noSuchAccount();
  return account;
}

/** A subscription that lost its account would go on from another address, and without its login. */
export async function deleteAccount(deps: Deps & { subscriptions: Subscriptions }, owner: Owner, id: string) {
  await deps.sourceAccounts.get(owner, id);
  const user = (await deps.subscriptions.list(owner)).find(({ rules }) => rules.accountId === id);
  if (user) throw conflict('account_in_use', `Subscription ${user.id} uses this account. Give it another first.`);
  await deps.sourceAccounts.remove(owner, id);
}

async function editorFor(
  { sourceVault }: Deps,
  id: string,
  { name, enabled, cookies, proxy, ...quality }: AccountEdit,
) {
  const secrets = {
    cookies: cookies && (await sealCookies(sourceVault, id, usableCookiesIn(cookies))),
    proxy: proxy == null ? proxy : { sealed: await sourceVault.seal(proxy, id), host: new URL(proxy).host },
    verified: cookies === undefined && proxy === undefined ? undefined : null,
  };
  return (account: SourceAccount) =>
    patched(account, { name, enabled, quality: patched(account.quality, quality), ...secrets });
}

function usableCookiesIn(file: Uint8Array): Cookie[] {
  const all = readCookieFile(decodeText(file));
  const usable = all.filter((cookie) => !hasLapsed(cookie, Date.now()));
  if (all.length === 0) throw invalid('cookies', 'the file holds none');
  if (usable.length === 0) throw invalid('cookies', 'they have all expired; sign in, and export them again');
  if (writeCookieFile(usable).length > maxCookieBytes) {
    throw invalid('cookies', `they are over ${maxCookieBytes / 1000} kB; export those of one site only`);
  }
  return usable;
}

export const siteOfCookie = ({ domain }: Cookie) => domain.replace(/^\./, '');

export const sealCookies = async (vault: Vault, accountId: string, cookies: Cookie[]) => ({
  sealed: await vault.seal(writeCookieFile(cookies), accountId),
  count: cookies.length,
  sites: [...new Set(cookies.map(siteOfCookie))].sort().slice(0, 100),
});
