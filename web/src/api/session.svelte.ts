import { clearDevice, closeDevice } from '../offline/database.ts';
import { stored } from '../offline/stored.svelte.ts';
import { call, endSession } from './client.ts';
import { connection } from './connection.svelte.ts';
import type { User } from './types.ts';

/** The cookie is out of our reach, so this remembers whose it is, and that it is still to be revoked. */
const known = stored<{ user?: User; owesSignOut?: boolean }>('session', {});

class Session {
  user = $state.raw(known.value.user);
  isChecked = $state(false);

  async check() {
    connection.onSignedOut = () => (this.user = undefined);
    // Another tab has cleared the device, and this one must write nothing back.
    addEventListener('storage', ({ key }) => key === null && closeDevice().then(() => location.reload()));
    try {
      if (known.value.owesSignOut) await call('DELETE /api/auth/session');
      await this.#become((await call('GET /api/auth/session')).user);
    } catch {
      // While the server cannot say, what is on the device stays open to the one who put it there.
    }
    this.isChecked = true;
  }

  async signIn(username: string, password: string) {
    await this.#become((await call('POST /api/auth/session', { body: { username, password } })).user);
  }

  async signOut() {
    const owesSignOut = await endSession().then(
      () => false,
      () => true,
    );
    await this.#startOver({ owesSignOut });
  }

  /** A session that has only run out leaves the device as it is, so that its owner loses nothing. */
  async #become(user: User | undefined) {
    const before = known.value.user;
    if (user && before && user.id !== before.id) return this.#startOver({ user });
    known.value = { user: user ?? before };
    this.user = user;
  }

  /** A reload is the one way to be sure that nothing of the last user is left in memory. */
  async #startOver(next: typeof known.value) {
    await clearDevice();
    known.value = next;
    location.replace('#/');
    location.reload();
  }
}

export const session = new Session();
