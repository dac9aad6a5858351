// Every play, position, mark and playlist edit is written to the device first, and sent from there in order.
// Each can be sent twice and counts once, so an answer that is lost on the way does no harm.
import { type Body, call, isRefusal, messageOf } from '../api/client.ts';
import { noteChange } from '../api/resource.svelte.ts';
import { type PlaylistChange, sendPlaylistChange } from '../playlists/changes.ts';
import { sleep } from '../sleep.ts';
import { toast } from '../ui/overlays.svelte.ts';
import { database } from './database.ts';

export type Play = Body<'POST /api/plays'>['plays'][number];

export type Change =
  | { is: 'play'; play: Play }
  | { is: 'position'; trackId: string; position: number | undefined; at: string }
  | { is: 'mark'; id: string; mark: Body<'PATCH /api/marks/{id}'> }
  | PlaylistChange;

export const outbox = $state({ waiting: 0 });

export async function post(change: Change) {
  const writing = (await database).transaction('outbox', 'readwrite');
  // Of a track's positions only the last matters.
  for await (const entry of writing.store) {
    if (change.is === 'position' && entry.value.is === 'position' && entry.value.trackId === change.trackId)
      await entry.delete();
  }
  await Promise.all([writing.store.add(change), writing.done]);
  void flush();
}

export const waitingChanges = async () => (await database).getAll('outbox');

let flushing = Promise.resolve();

/** Resolves once all that can be sent now has been. Of several tabs, one sends at a time. */
export function flush(): Promise<void> {
  flushing = flushing.then(() => navigator.locks?.request('outbox', sendAll) ?? sendAll()).catch(() => {});
  return flushing;
}

const patience = 15_000;
/** By the key of a change, whoever would rather hear of its refusal than have a toast tell of it. */
const listeners = new Map<string, (refusal: unknown) => void>();

/** Rejects if the server refuses a change that has just been posted. One that cannot be reached soon refuses nothing. */
export const unlessRefused = (key: string) =>
  new Promise((resolve, reject) => {
    listeners.set(key, reject);
    void Promise.race([flush(), sleep(patience)]).then(resolve);
  }).finally(() => listeners.delete(key));

const tellOf = (refusal: unknown) => toast(`A change to a playlist was not saved. ${messageOf(refusal)}`);

async function sendAll() {
  const open = await database;
  let isWorthShowing = false;
  for (const key of await open.getAllKeys('outbox')) {
    const change = await open.get('outbox', key);
    if (change && !(await isSettled(change))) break;
    await open.delete('outbox', key);
    isWorthShowing ||= change?.is === 'playlist';
  }
  outbox.waiting = await open.count('outbox');
  if (isWorthShowing && outbox.waiting === 0) noteChange();
}

/** What the server refuses for good is dropped, or it would hold up all that follows. */
async function isSettled(change: Change): Promise<boolean> {
  try {
    await send(change);
    return true;
  } catch (error) {
    if (isRefusal(error) && change.is === 'playlist') (listeners.get(change.key) ?? tellOf)(error);
    return isRefusal(error);
  }
}

function send(change: Change): Promise<unknown> {
  switch (change.is) {
    case 'play':
      return call('POST /api/plays', { body: { plays: [change.play] } });
    case 'mark':
      return call('PATCH /api/marks/{id}', { params: change, body: change.mark });
    case 'playlist':
      return sendPlaylistChange(change);
    case 'position': {
      const { trackId: id, position, at } = change;
      return position === undefined
        ? call('DELETE /api/tracks/{id}/resume', { params: { id }, query: { at } })
        : call('PUT /api/tracks/{id}/resume', { params: { id }, body: { position, at } });
    }
  }
}
