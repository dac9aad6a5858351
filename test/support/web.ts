import { afterAll, expect } from 'vitest';
import { openDevice, startBrowser } from './browser.ts';
import { startWorld } from './world.ts';

/** On a busy machine a cover can be asked for before it has been made. The app then asks again. */
const isLateCover = /status of 409 .*\/api\/art\//;

/** A world with a browser in it. A device that a test opens must end the test without an error in its console. */
export async function startWebWorld(environment) {
  const [world, browser] = await Promise.all([startWorld(environment), startBrowser()]);
  afterAll(() => browser.close());

  /** Animations and a service worker cost much time, so a test that is about them asks for them. */
  async function signedIn({ onTestFinished }, user, { server = world.stack, expectedErrors = /^$/, ...options } = {}) {
    const device = await openDevice(browser, server, { reducedMotion: 'reduce', serviceWorkers: 'block', ...options });
    onTestFinished(async () => {
      const errors = device.errors.filter((error) => !expectedErrors.test(error) && !isLateCover.test(error));
      await device.context.close();
      expect(errors).toEqual([]);
    });
    if (user) await device.signIn(user);
    return device;
  }
  return { ...world, signedIn };
}
