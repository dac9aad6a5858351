import { z } from 'zod';
import { Fault } from '../faults.ts';

/** Whose rows a call may touch. A worker acts as the owner of its job. */
export interface Owner {
  id: string;
}

/** Whoever does something to an account, in any protocol. */
export interface Actor extends Owner {
  username: string;
  role: 'admin' | 'user';
  address: string;
  /** Absent for a music app, which brings its password each time. */
  tokenId?: string;
}

/** A caller who has come with a token. */
export interface Viewer extends Actor {
  tokenId: string;
  /** Absent for a sign-in, which may do all that its user may. */
  scopes?: Scope[];
}

export const Scope = z.enum(['read', 'listen', 'add', 'write', 'admin', 'worker']);
export type Scope = z.infer<typeof Scope>;

/** What a route asks of a token. No API token has `account`, so none can make itself a wider one. */
export type Need = Scope | 'account' | 'any';

export function isInScope({ scopes }: Viewer, need: Need): boolean {
  if (!scopes) return true;
  if (need === 'any') return scopes.some((scope) => scope !== 'worker');
  return scopes.some((scope) => scope === need || (scope === 'write' && (need === 'listen' || need === 'add')));
}

export function requireAdmin({ role }: Actor) {
  if (role !== 'admin') throw new Fault('denied', 'admin_only', 'Only an admin may do this.');
}
