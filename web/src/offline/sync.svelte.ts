import { untrack } from 'svelte';
import { call } from '../api/client.ts';
import { connection } from '../api/connection.svelte.ts';
import { noteChange } from '../api/resource.svelte.ts';
import { device } from './device.svelte.ts';
import { flush, outbox } from './outbox.svelte.ts';

const probeTime = 3000;
const retryTime = 30_000;

/** So that one which has been heard further elsewhere goes on from there. One that is gone from the server stays. */
async function refreshEpisodes() {
  await device.ready;
  for (const kept of [...device.kept.values()].filter(({ kind }) => kind === 'episode')) {
    const episode = await call('GET /api/episodes/{id}', { params: kept, isFresh: true }).catch(() => undefined);
    if (episode?.track && device.kept.has(kept.id))
      await device.keep({ ...kept, tracks: [episode.track] }).catch(() => {});
  }
}

/** Notices when the server is back, and then sends what waits and fetches what is missing. */
export function keepInSync() {
  let wasOffline = false;

  $effect(() => {
    if (!connection.isOnline) {
      wasOffline = true;
      const probe = () => void call('GET /api/auth/session').catch(() => {});
      const timer = setInterval(() => navigator.onLine && probe(), probeTime);
      return () => clearInterval(timer);
    }
    untrack(() => void Promise.all([flush().then(refreshEpisodes), device.fetchMissing()]));
    if (wasOffline) void flush().then(noteChange);
    const timer = setInterval(() => outbox.waiting > 0 && flush(), retryTime);
    return () => clearInterval(timer);
  });

  $effect(() => {
    const lose = () => (connection.isOnline = false);
    addEventListener('offline', lose);
    return () => removeEventListener('offline', lose);
  });
}
