import { LibraryBig } from 'lucide';
import { live } from '../activity/live.svelte.ts';
import { call } from '../api/client.ts';
import { noteChange } from '../api/resource.svelte.ts';
import { type MenuItem, toast } from '../ui/overlays.svelte.ts';

export const keepItem = (id: string): MenuItem => ({
  label: 'Keep in my library',
  icon: LibraryBig,
  async act() {
    const job = await call('POST /api/keep/{id}', { params: { id } });
    if (job) live.learn(job);
    else noteChange();
    toast(job ? 'It is being fetched. See Activity.' : 'It is in your library.');
  },
});
