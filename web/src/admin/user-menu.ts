// What an admin can do to one user, in the list and on their page.
import { Ban, Calculator, CircleCheck, KeyRound, LogOut, Pencil, ShieldOff, Trash2, Unlink } from 'lucide';
import { call } from '../api/client.ts';
import type { Account } from '../api/types.ts';
import { route } from '../route.svelte.ts';
import { ask, type MenuItem, openDialog, toast } from '../ui/overlays.svelte.ts';
import { noteChangeTo } from './accounts.ts';
import { consequences, type Holdings, lossOf } from './consequences.ts';
import ResetPassword from './ResetPassword.svelte';
import UserDialog from './UserDialog.svelte';

export const editItem = (user: Account): MenuItem => ({
  label: 'Edit',
  icon: Pencil,
  act: () => openDialog(`Edit ${user.username}`, UserDialog, { user }),
});

export function userItems(user: Account, holdings: Holdings): (MenuItem | undefined)[] {
  const { username } = user;
  const params = { id: user.id };

  const confirmed = (item: MenuItem, title: string, text: string): MenuItem => ({
    ...item,
    act: () => ask({ title, text, label: item.label, act: item.act }),
  });

  async function finish(work: Promise<unknown>, news: string) {
    await work;
    toast(news);
    await noteChangeTo(user);
  }

  const setDisabled = (disabled: boolean) =>
    finish(
      call('PATCH /api/admin/users/{id}', { params, body: { disabled } }),
      `${username} is ${disabled ? 'disabled' : 'enabled'}.`,
    );
  const resetTwoFactor = () =>
    finish(call('DELETE /api/admin/users/{id}/two-factor', { params }), 'Two-factor is off.');
  const unlink = () => finish(call('DELETE /api/admin/users/{id}/identity', { params }), 'Unlinked');
  const signOut = () => finish(call('DELETE /api/admin/users/{id}/tokens', { params }), `${username} is signed out.`);
  const recount = () =>
    finish(call('POST /api/admin/users/{id}/recount', { params }), 'The storage is being counted again.');
  const remove = () =>
    finish(
      call('DELETE /api/admin/users/{id}', { params }).then(
        () => route.path.startsWith('/user/') && route.go('/admin'),
      ),
      `${username} is deleted.`,
    );

  return [
    {
      label: 'Reset the password',
      icon: KeyRound,
      act: () => openDialog(`Reset the password of ${username}`, ResetPassword, { user }),
    },
    user.twoFactor &&
      confirmed(
        { label: 'Reset two-factor', icon: ShieldOff, act: resetTwoFactor },
        `Reset two-factor for ${username}?`,
        consequences.resetTwoFactor,
      ),
    user.identity &&
      confirmed(
        { label: 'Unlink the provider', icon: Unlink, act: unlink },
        `Unlink ${username} from the provider?`,
        consequences.unlink,
      ),
    confirmed(
      { label: 'Sign out everywhere', icon: LogOut, act: signOut },
      `Sign ${username} out everywhere?`,
      consequences.signOut,
    ),
    { label: 'Recount the storage', icon: Calculator, act: recount },
    user.disabled
      ? { label: 'Enable', icon: CircleCheck, act: () => setDisabled(false) }
      : confirmed(
          { label: 'Disable', icon: Ban, act: () => setDisabled(true) },
          `Disable ${username}?`,
          consequences.disable,
        ),
    confirmed(
      { label: 'Delete', icon: Trash2, isDangerous: true, act: remove },
      `Delete ${username}?`,
      lossOf([holdings]),
    ),
  ];
}
