// What an admin can do to a selection of users.

import { Ban, Calculator, CircleCheck, LogOut, Pencil, Trash2 } from 'lucide';
import { usersPerRequest } from '../../../shared/clients/bulk-users.ts';
import { type Body, call, messageOf } from '../api/client.ts';
import { count, formatList } from '../format.ts';
import { ask, type MenuItem, openDialog, toast } from '../ui/overlays.svelte.ts';
import { isSelf, type Listed, noteChangeTo } from './accounts.ts';
import BulkEdit from './BulkEdit.svelte';
import { consequences, lossOf } from './consequences.ts';

type Wish = Omit<Body<'POST /api/admin/users/bulk'>, 'ids'>;

export interface Problem {
  user: Listed;
  detail: string;
}

const maxNamed = 8;

/** A request that fails as a whole ends the work. It is the problem of all who are left, unless nothing has been done. */
async function applyTo(users: Listed[], wish: Wish): Promise<Problem[]> {
  // The admin's own account goes last, since no request may pass after that.
  const inTurn = users.toSorted((a, b) => Number(isSelf(a)) - Number(isSelf(b)));
  const problems: Problem[] = [];
  for (let done = 0; done < inTurn.length; done += usersPerRequest) {
    const batch = inTurn.slice(done, done + usersPerRequest);
    try {
      const { results } = await call('POST /api/admin/users/bulk', {
        body: { ...wish, ids: batch.map(({ id }) => id) },
      });
      for (const user of batch) {
        const problem = results.find(({ id }) => id === user.id)?.problem;
        if (problem) problems.push({ user, detail: problem.detail });
      }
    } catch (error) {
      if (done === 0) throw error;
      return [...problems, ...inTurn.slice(done).map((user) => ({ user, detail: messageOf(error) }))];
    }
  }
  return problems;
}

function namesOf(users: Listed[]): string {
  const names = users.slice(0, maxNamed).map(({ username }) => username);
  const others = users.length > maxNamed ? [count(users.length - maxNamed, 'other')] : [];
  return formatList([...names, ...others]);
}

export function bulkItems(users: Listed[], report: (problems: Problem[]) => void): MenuItem[] {
  const these = count(users.length, 'user');

  async function run(wish: Wish) {
    const problems = await applyTo(users, wish);
    report(problems);
    if (problems.length < users.length) toast(`Done for ${count(users.length - problems.length, 'user')}.`);
    await noteChangeTo(...users);
  }

  const confirmed = (label: string, action: Wish['action'], text: string) => () =>
    ask({
      title: `${label} ${these}?`,
      text: `Selected: ${namesOf(users)}. ${text}`,
      label,
      act: () => run({ action }),
    });

  return [
    {
      label: 'Set role and quotas',
      icon: Pencil,
      act: () =>
        openDialog(`Edit ${these}`, BulkEdit, { onsave: (edit: Wish['edit']) => run({ action: 'edit', edit }) }),
    },
    { label: 'Sign out everywhere', icon: LogOut, act: confirmed('Sign out', 'signOut', consequences.signOut) },
    { label: 'Recount the storage', icon: Calculator, act: () => run({ action: 'recount' }) },
    { label: 'Enable', icon: CircleCheck, act: () => run({ action: 'enable' }) },
    { label: 'Disable', icon: Ban, act: confirmed('Disable', 'disable', consequences.disable) },
    {
      label: 'Delete',
      icon: Trash2,
      isDangerous: true,
      act: confirmed('Delete', 'delete', lossOf(users.map(({ usage }) => usage))),
    },
  ];
}
