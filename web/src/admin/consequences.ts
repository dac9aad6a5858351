// What an admin is told before acting, on one user or on several.
import type { Usage } from '../api/types.ts';
import { count, formatBytes, formatList } from '../format.ts';

export type Holdings = Pick<Usage, 'storageBytes' | 'items' | 'subscriptions' | 'playlists' | 'plays'>;

export const consequences = {
  disable: 'They cannot sign in, and their apps stop working, until you enable them again. Nothing is deleted.',
  signOut: 'All their sign-ins, API tokens and app passwords are revoked. Their password stays.',
  resetTwoFactor: 'Their password alone will sign them in, until they turn it on again.',
  unlink: 'They will need their password to sign in.',
};

export function lossOf(holdings: Holdings[]): string {
  const total = (name: keyof Holdings) => holdings.reduce((sum, each) => sum + each[name], 0);
  const counted = (name: keyof Holdings, noun: string) => (total(name) > 0 ? [count(total(name), noun)] : []);
  const goods = [
    holdings.length === 1 ? 'the account' : 'the accounts',
    ...counted('items', 'recording').map((recordings) => `${recordings} (${formatBytes(total('storageBytes'))})`),
    ...counted('subscriptions', 'subscription'),
    ...counted('playlists', 'playlist'),
    ...counted('plays', 'play'),
    'all their feeds, shares, grants and tokens',
  ];
  return `This deletes ${formatList(goods)}, for good. To keep a copy, run “tapeloft export” first.`;
}
