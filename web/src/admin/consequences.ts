// What an admin is told before acting, on one user or on several.
import type { Usage } from '../api/types.ts';
import { count, formatBytes } from '../format.ts';

export type Holdings = Pick<Usage, 'storageBytes' | 'items' | 'subscriptions' | 'playlists' | 'plays'>;

export const consequences = {
  disable: 'They cannot sign in, and their apps stop working, until you enable them again. Nothing is deleted.',
  signOut: 'All their sign-ins, API tokens and app passwords are revoked. Their password stays.',
  resetTwoFactor: 'Their password alone will sign them in, until they turn it on again.',
  unlink: 'They will need their password to sign in.',
};

export function lossOf(holdings: Holdings[]): string {
  const total = (name: keyof Holdings) => holdings.reduce((sum, each) => sum + each[name], 0);
  const goods = [
    `${count(total('items'), 'recording')} (${formatBytes(total('storageBytes'))})`,
    count(total('subscriptions'), 'subscription'),
    count(total('playlists'), 'playlist'),
    count(total('plays'), 'play'),
  ];
  return `This deletes ${goods.join(', ')}, and all their feeds, shares, grants and tokens, for good. To keep a copy, run “tapeloft export” first.`;
}
