import { Fault } from '../faults.ts';
import type { Vault } from '../secrets/vault.ts';
import { clip, oneLine } from '../text.ts';
import type { Audit } from './audit.ts';
import { badCode, spendCode } from './codes.ts';
import { passwordMatches } from './passwords.ts';
import type { Guess, Throttle, Whence } from './throttle.ts';
import type { Tokens } from './tokens.ts';
import type { User, Users } from './users.ts';
import type { Actor } from './viewer.ts';

export type SignInDeps = { users: Users; tokens: Tokens; throttle: Throttle; audit: Audit; vault: Vault };

export interface Device extends Whence {
  name: string;
  client?: string;
}

export const badCredentials = () =>
  new Fault('unauthenticated', 'bad_credentials', 'The user name or password is wrong.');

/** Told only to someone who has proved who they are. */
export const accountDisabled = () =>
  new Fault('unauthenticated', 'account_disabled', 'This account is disabled. An admin can enable it.');

export async function signIn(
  deps: SignInDeps,
  { username, password, code }: { username: string; password: string; code?: string },
  device: Device,
) {
  const guess = { username, secret: password + (code ?? ''), from: device };
  await deps.throttle.admit(guess);
  const user = await deps.users.findByName(username);
  if (!(await passwordMatches(password, user?.password)) || !user)
    throw await refuse(deps, guess, user, badCredentials());
  // Once more, for the failures that have landed while the hash was worked out.
  await deps.throttle.admit(guess);
  if (user.closed) throw accountDisabled();
  if (user.twoFactor?.isOn) {
    if (!code)
      throw new Fault(
        'unauthenticated',
        'code_required',
        'Send `code`: from your authenticator app, or a backup code.',
      );
    if (!(await spendCode(deps, user, code))) throw await refuse(deps, guess, user, badCode());
  }
  await deps.throttle.forgive(guess);
  return openSession(deps, user, device, 'password');
}

/** Counts a wrong guess, and returns what to tell the caller. */
export async function refuse(
  deps: Pick<SignInDeps, 'throttle' | 'audit'>,
  guess: Guess,
  user: User | undefined,
  fault: Fault,
) {
  await deps.throttle.blame(guess);
  // A name that is nobody's may be a password in the wrong field, and is not written down.
  await deps.audit.record({ address: guess.from.address }, 'sign_in.failed', user, fault.code);
  return fault;
}

export async function openSession(deps: SignInDeps, proven: User, { address, name, client }: Device, how: string) {
  const { secret, token } = await deps.tokens.issue(proven, { name, client: client && clip(oneLine(client), 300) });
  const user = await deps.users.change(proven, (user) => ({ ...user, signedInAt: Date.now() }));
  // A new password ends the sessions that are there, and this one may have come just after that.
  if (user.password.hash !== proven.password.hash) {
    await deps.tokens.revoke(user, token.id);
    throw badCredentials();
  }
  await deps.audit.record({ ...user, address }, 'sign_in', user, `${name}, by ${how}`);
  return { token: secret, user };
}

/** Before a change that whoever finds an open session must not be able to make. */
export async function confirmPassword(deps: SignInDeps, actor: Actor, password: string, field = 'password') {
  const guess = { username: actor.username, secret: password, from: actor };
  await deps.throttle.admit(guess);
  const user = await deps.users.get(actor.id);
  if (!(await passwordMatches(password, user.password))) {
    throw await refuse(deps, guess, user, new Fault('denied', 'wrong_password', 'Your password is wrong.', field));
  }
  await deps.throttle.admit(guess);
  return user;
}
