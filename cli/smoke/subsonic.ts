import { z } from 'zod';
import { attempt } from '../checks.ts';
import type { Client } from '../client.ts';
import { expectThat, probe } from './probe.ts';
import type { Trial } from './trial.ts';

const Created = z.object({
  'subsonic-response': z.object({
    error: z.object({ message: z.string() }).optional(),
    playlist: z.object({ id: z.string(), songCount: z.number() }).optional(),
  }),
});

/** The gateway joins a repeated key with commas, and Subsonic's lists depend on the raw query. */
export const checkRepeatedKeys = (client: Client, trial: Trial, trackId: string) =>
  attempt('repeated keys', 'problem', async () => {
    const { id, password: apiKey } = await client.call('POST /api/app-passwords', { body: { name: trial.name } });
    trial.undo('an app password', () => client.call('DELETE /api/app-passwords/{id}', { params: { id } }));

    const query = new URLSearchParams({ apiKey, f: 'json', name: trial.name, songId: trackId });
    query.append('songId', trackId);
    const { status, bytes } = await probe(`${client.url}/rest/createPlaylist?${query}`);
    expectThat('The status', status, 200);
    const { playlist, error } = Created.parse(JSON.parse(bytes.toString()))['subsonic-response'];
    if (!playlist) throw new Error(`No playlist was made: ${error?.message}`);
    trial.undo('a playlist', () => client.call('DELETE /api/playlists/{id}', { params: playlist }));
    expectThat('The number of songs', playlist.songCount, 2);
    return 'each value reaches Subsonic';
  });
