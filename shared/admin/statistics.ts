import type { Users } from '../accounts/users.ts';
import type { Actor } from '../accounts/viewer.ts';
import { requireAdmin } from '../accounts/viewer.ts';
import type { Figures } from '../catalog/figures.ts';
import type { FigureDeps } from '../quotas/usage.ts';
import { withFigures } from '../quotas/usage.ts';

export async function readStatistics(deps: FigureDeps & { users: Users }, admin: Actor) {
  requireAdmin(admin);
  const all = await withFigures(deps, await deps.users.all());
  const sum = (name: keyof Figures | 'subscriptions') => all.reduce((total, { figures }) => total + figures[name], 0);
  return {
    users: all.length,
    admins: all.filter(({ user }) => user.role === 'admin').length,
    disabledUsers: all.filter(({ user }) => user.closed).length,
    storageBytes: sum('storageBytes'),
    items: sum('items'),
    episodes: sum('episodes'),
    albums: sum('albums'),
    playlists: sum('playlists'),
    subscriptions: sum('subscriptions'),
    plays: sum('plays'),
    listenedSeconds: sum('listenedSeconds'),
    isCurrent: all.every(({ figures }) => figures.isCurrent),
  };
}
