import { clearDevice, closeDevice } from '../offline/database.ts';
import { stored } from '../offline/stored.svelte.ts';
import { type Body, call, endSession } from './client.ts';
import { connection } from './connection.svelte.ts';
import type { User } from './types.ts';

/** The cookie is out of our reach, so this remembers whose it is, and whether it has ended or is still to be revoked. */
const known = stored<{ user?: User; hasEnded?: boolean; owesSignOut?: boolean }>('session', {});

class Session {
  /** After a session has ended, the provider may send anyone back. Nothing is shown or sent until the server says who. */
  user = $state.raw(known.value.hasEnded ? undefined : known.value.user);
  readonly isAdmin = $derived(this.user?.role === 'admin');
  isChecked = $state(false);

  async check() {
    connection.onSignedOut = () => void this.#become(undefined);
    // Another tab has cleared the device, and this one must write nothing back.
    addEventListener('storage', ({ key }) => {
      if (key !== null) return;
      connection.onSignedOut = () => {};
      void closeDevice().then(() => location.reload());
    });
    try {
      await this.#finishSignOut();
      await this.refresh();
    } catch {
      // While the server cannot say, what is on the device stays open to the one who put it there.
    }
    this.isChecked = true;
  }

  /** After a change to the user's own account. */
  refresh = async () => this.#become((await call('GET /api/auth/session')).user);

  async signIn(body: Body<'POST /api/auth/session'>) {
    await this.#become((await call('POST /api/auth/session', { body })).user);
  }

  async leaveForProvider() {
    await this.#finishSignOut();
    location.assign((await call('POST /api/auth/provider')).url);
  }

  async signOut() {
    const owesSignOut = await endSession().then(
      () => false,
      () => true,
    );
    await this.#startOver({ owesSignOut });
  }

  async #finishSignOut() {
    if (!known.value.owesSignOut) return;
    await call('DELETE /api/auth/session');
    known.value = {};
  }

  /** A session that has only run out leaves the device as it is, so that its owner loses nothing. */
  async #become(user: User | undefined) {
    const before = known.value.user;
    if (user && before && user.id !== before.id) return this.#startOver({ user });
    known.value = { user: user ?? before, hasEnded: !user };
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
