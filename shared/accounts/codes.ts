// The second factor itself: time-based codes (RFC 6238), and backup codes for when the phone is gone.

import { Secret, TOTP } from 'otpauth';
import { Fault, TooMany } from '../faults.ts';
import { derivedId } from '../ids.ts';
import type { Vault } from '../secrets/vault.ts';
import { second } from '../time.ts';
import { typable } from './passwords.ts';
import { waitAfter } from './throttle-rules.ts';
import type { User, Users } from './users.ts';
import type { Owner } from './viewer.ts';

type Deps = { users: Users; vault: Vault };

const period = 30 * second;
const backupCodeCount = 10;
const freeWrongCodes = 10;

export const badCode = () =>
  new Fault('unauthenticated', 'bad_code', 'The code is wrong, or has been used. Wait for the next one.', 'code');

/** People type spaces and dashes, and phones a capital. */
const tidy = (code: string) => code.toLowerCase().replace(/[\s-]/g, '');
const hashOf = (owner: Owner, code: string) => derivedId('backup code', owner.id, tidy(code));

export function newCodeSecret(username: string, host: string) {
  const totp = new TOTP({ issuer: 'Tapeloft', label: `${username}@${host}`, secret: new Secret({ size: 20 }) });
  return { secret: totp.secret.base32, uri: totp.toString() };
}

/** Twelve letters make 59 bits, so a plain hash keeps them. */
export function newBackupCodes(owner: Owner) {
  const codes = Array.from({ length: backupCodeCount }, () => [typable(4), typable(4), typable(4)].join('-'));
  return { codes, hashes: codes.map((code) => hashOf(owner, code)) };
}

/**
 * Returns whether the code was good. One write uses it up, so of two callers with the same code one is refused.
 * Six digits would not stand up to many addresses, so wrong ones are also counted for the account. Only someone who has
 * the password gets this far, and a backup code always passes.
 */
export async function spendCode(deps: Deps, user: User, code: string): Promise<boolean> {
  if (!user.twoFactor) return false;
  const secret = Secret.fromBase32(await deps.vault.unseal(user.twoFactor.sealed, user.id));
  const timestamp = Date.now();
  // One period either way allows for a clock that is off, and for slow typing.
  const drift = /^\d{6}$/.test(tidy(code)) ? TOTP.validate({ token: tidy(code), secret, timestamp, window: 1 }) : null;
  const step = drift === null ? 0 : Math.floor(timestamp / period) + drift;

  let wasGood = false;
  await deps.users.change(user, (row) => {
    const { twoFactor } = row;
    wasGood = false;
    if (!twoFactor || twoFactor.sealed !== user.twoFactor?.sealed) return row;
    const backupCodes = twoFactor.backupCodes.filter((hash) => hash !== hashOf(user, code));
    const isBackupCode = backupCodes.length < twoFactor.backupCodes.length;
    const wait = (twoFactor.waitsUntil ?? 0) - timestamp;
    if (wait > 0 && !isBackupCode)
      throw new TooMany('too_many_sign_ins', 'Too many codes were wrong. A backup code still works.', wait);

    wasGood = isBackupCode || step > twoFactor.lastStep;
    const failures = wasGood ? 0 : (twoFactor.failures ?? 0) + 1;
    const tally = {
      failures,
      waitsUntil: failures < freeWrongCodes ? undefined : timestamp + waitAfter(failures, freeWrongCodes),
    };
    return { ...row, twoFactor: { ...twoFactor, ...tally, backupCodes, lastStep: Math.max(step, twoFactor.lastStep) } };
  });
  return wasGood;
}
