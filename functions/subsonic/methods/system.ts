import { z } from 'zod';
import { countTracks } from '../../../shared/catalog/tracks.ts';
import { Fault } from '../../../shared/faults.ts';
import { choreRef, wakeChore } from '../../../shared/jobs/chores.ts';
import { wakeLibraryChores } from '../../../shared/library/react.ts';
import { type Call, method } from '../method.ts';

const musicFolder = { id: 1, name: 'Library' };

/** There is no disk to scan: the library is always current. The nearest thing is storing its catalog. */
async function scanStatus({ deps, user, catalog }: Call) {
  const job = await deps.jobs.find(choreRef(user, { kind: 'catalog' }));
  const scanning = job?.status === 'running' || (job?.status === 'queued' && Number(job.dueAt) <= Date.now());
  return { scanStatus: { scanning, count: countTracks(catalog) } };
}

export const systemMethods = {
  ping: method({}, () => undefined),
  getLicense: method({}, () => ({ license: { valid: true } })),
  tokenInfo: method({}, (_, { user }) => ({ tokenInfo: { username: user.username } })),
  getMusicFolders: method({}, () => ({ musicFolders: { musicFolder: [musicFolder] } })),
  getScanStatus: method({}, (_, call) => scanStatus(call)),

  startScan: method({}, async (_, call) => {
    await wakeChore(call.deps, call.user, { kind: 'catalog' });
    await wakeLibraryChores(call.deps, call.user, { haveItemsChanged: true });
    return scanStatus(call);
  }),

  getUser: method({ username: z.string().optional() }, ({ username }, { user }) => {
    if (username && username.toLowerCase() !== user.username.toLowerCase())
      throw new Fault('denied', 'not_you', 'You can only read your own account.');
    return {
      user: {
        username: user.username,
        adminRole: user.role === 'admin',
        scrobblingEnabled: true,
        streamRole: true,
        downloadRole: true,
        playlistRole: true,
        coverArtRole: true,
        commentRole: true,
        shareRole: true,
        settingsRole: false,
        uploadRole: false,
        podcastRole: true,
        jukeboxRole: false,
        videoConversionRole: false,
        folder: [musicFolder.id],
      },
    };
  }),
};
