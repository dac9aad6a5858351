// Turning the second factor on and off.

import { conflict, invalid } from '../faults.ts';
import type { Sockets } from '../notifications/sockets.ts';
import { newBackupCodes, newCodeSecret, spendCode } from './codes.ts';
import type { SignInDeps } from './sign-in.ts';
import { confirmPassword } from './sign-in.ts';
import type { Actor } from './viewer.ts';

type Deps = SignInDeps & { sockets: Sockets };

const isOn = () => conflict('two_factor_on', 'Two-factor is on already. Turn it off first.');
const isOff = () => conflict('two_factor_off', 'Two-factor is not on.');

/** Nothing changes for signing in until `confirmTwoFactor`. */
export async function beginTwoFactor(deps: Deps, actor: Actor, password: string, host: string) {
  await confirmPassword(deps, actor, password);
  const made = newCodeSecret(actor.username, host);
  const sealed = await deps.vault.seal(made.secret, actor.id);
  await deps.users.change(actor, (user) => {
    if (user.twoFactor?.isOn) throw isOn();
    return { ...user, twoFactor: { sealed, isOn: false, lastStep: 0, backupCodes: [] } };
  });
  return made;
}

/** Returns the backup codes. They are never shown again. */
export async function confirmTwoFactor(deps: Deps, actor: Actor, code: string): Promise<string[]> {
  const user = await deps.users.get(actor.id);
  if (user.twoFactor?.isOn) throw isOn();
  if (!user.twoFactor) throw conflict('two_factor_not_begun', 'Ask for a secret first, with POST /api/me/two-factor.');
  const { codes, hashes } = newBackupCodes(user);
  const wrongCode = invalid('code', "is not the one that the app shows now. Check the device's clock");
  if (!(await spendCode(deps, user, code))) throw wrongCode;
  await deps.users.change(user, (row) => {
    if (!row.twoFactor || row.twoFactor.sealed !== user.twoFactor?.sealed) throw wrongCode;
    return { ...row, twoFactor: { ...row.twoFactor, isOn: true, backupCodes: hashes } };
  });
  await deps.audit.record(actor, 'two_factor.on', actor);
  return codes;
}

/** The old ones stop working. */
export async function renewBackupCodes(deps: Deps, actor: Actor, password: string): Promise<string[]> {
  await confirmPassword(deps, actor, password);
  const { codes, hashes } = newBackupCodes(actor);
  await deps.users.change(actor, (user) => {
    if (!user.twoFactor?.isOn) throw isOff();
    return { ...user, twoFactor: { ...user.twoFactor, backupCodes: hashes } };
  });
  await deps.audit.record(actor, 'two_factor.backup_codes', actor);
  return codes;
}

export async function endTwoFactor(deps: Deps, actor: Actor, password: string) {
  if (!(await confirmPassword(deps, actor, password)).twoFactor) throw isOff();
  await deps.users.change(actor, (user) => ({ ...user, twoFactor: undefined }));
  await deps.audit.record(actor, 'two_factor.off', actor);
}
