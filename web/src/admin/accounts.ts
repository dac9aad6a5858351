import { type Answer, all, call } from '../api/client.ts';
import { noteChange } from '../api/resource.svelte.ts';
import { session } from '../api/session.svelte.ts';

export type Listed = Answer<'GET /api/admin/users'>['items'][number];

export const listUsers = () => all((query) => call('GET /api/admin/users', { query }));

export const isSelf = ({ id }: { id: string }) => id === session.user?.id;

/** Admins may change their own accounts too, and so lose their role or their sign-in. */
export async function noteChangeTo(...users: { id: string }[]) {
  if (users.some(isSelf)) await session.refresh();
  if (session.isAdmin) noteChange();
}
