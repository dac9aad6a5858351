import { createHmac, hash, randomBytes, timingSafeEqual } from 'node:crypto';
import { Fault } from '../faults.ts';
import { type AppPassword, type AppPasswords, appPasswordId } from './app-passwords.ts';
import { passwordMatches } from './passwords.ts';
import type { User, Users } from './users.ts';

/** How a music app proves who it is. It does so with every request. */
export type AppProof =
  { apiKey: string } | { username: string; password: string } | { username: string; token: string; salt: string };

const maxRemembered = 1000;

export function createAppSignIn({ users, appPasswords }: { users: Users; appPasswords: AppPasswords }) {
  const processKey = randomBytes(32);
  /** From a proof that held to the user's id and the hash that it held against. */
  const proven = new Map<string, { userId: string; passwordHash: string }>();
  // A token comes with a new salt each time, so it is remembered by its name alone.
  const fingerprintOf = (proof: AppProof) =>
    createHmac('sha256', processKey)
      .update(JSON.stringify('token' in proof ? [proof.username] : proof))
      .digest('hex');

  async function holds(proof: AppProof, user: User | undefined, keys: AppPassword[]): Promise<boolean> {
    if ('token' in proof) {
      const given = Buffer.from(proof.token.toLowerCase().padEnd(32).slice(0, 32), 'latin1');
      const passwords = await Promise.all(keys.map(appPasswords.reveal));
      return passwords.some((password) => timingSafeEqual(Buffer.from(hash('md5', password + proof.salt)), given));
    }
    const id = appPasswordId('apiKey' in proof ? proof.apiKey : proof.password);
    if (keys.some((key) => key.id === id)) return true;
    if ('apiKey' in proof || !proof.password) return false;
    return passwordMatches(proof.password, user?.password);
  }

  return {
    /** Who this proof was last time. The caller may start reading for them, but must wait for `check` to use it. */
    likelyUserId: (proof: AppProof) => proven.get(fingerprintOf(proof))?.userId,

    /** Reads the user afresh each time, so a revocation counts at once. Only scrypt's verdict is remembered. */
    async check(proof: AppProof): Promise<User> {
      const fingerprint = fingerprintOf(proof);
      const known = proven.get(fingerprint);
      const userId =
        known?.userId ??
        ('apiKey' in proof ? await appPasswords.ownerIdOf(proof.apiKey) : await users.idOf(proof.username));
      const { user, appPasswords: keys = [] } = userId ? await appPasswords.credentialsOf(userId) : {};
      if (user && known?.passwordHash === user.password.hash) return user;
      if (!(await holds(proof, user, keys)) || !user)
        throw new Fault('unauthenticated', 'bad_credentials', 'The user name or password is wrong.');

      const isAccountPassword = 'password' in proof && !keys.some(({ id }) => id === appPasswordId(proof.password));
      if (proven.size >= maxRemembered) proven.clear();
      proven.set(fingerprint, { userId: user.id, passwordHash: isAccountPassword ? user.password.hash : '' });
      return user;
    },
  };
}
