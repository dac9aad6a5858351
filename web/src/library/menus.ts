// What can be done with tracks, wherever they are shown.
import {
  Disc3,
  Download,
  ListEnd,
  ListPlus,
  ListStart,
  Pencil,
  Share2,
  Sparkles,
  Star,
  Trash2,
  UserRound,
} from 'lucide';
import { live } from '../activity/live.svelte.ts';
import { call, urlOf } from '../api/client.ts';
import { noteChange } from '../api/resource.svelte.ts';
import type { Job, Track } from '../api/types.ts';
import { player } from '../player/player.svelte.ts';
import PlaylistChooser from '../playlists/PlaylistChooser.svelte';
import { keepItem } from '../providers/keep.ts';
import { route } from '../route.svelte.ts';
import { ask, type MenuItem, openDialog, openMenu, toast } from '../ui/overlays.svelte.ts';
import { isOwn } from './libraries.svelte.ts';
import { isStarred, mark } from './marks.svelte.ts';
import Rating from './Rating.svelte';

export const albumLinkOf = ({ subscriptionId, albumId }: Track) =>
  subscriptionId ? `#/subscription/${subscriptionId}` : `#/album/${albumId}`;

export const chooseAPlaylist = (tracks: Track[]) => openDialog('Add to a playlist', PlaylistChooser, { tracks });

export const queueItems = (tracks: Track[]): MenuItem[] => [
  { label: 'Play next', icon: ListStart, act: () => player.enqueue(tracks, 'next') },
  { label: 'Add to the queue', icon: ListEnd, act: () => player.enqueue(tracks, 'last') },
  { label: 'Add to a playlist', icon: ListPlus, act: () => chooseAPlaylist(tracks) },
];

export const shareItem = (id: string, name: string): MenuItem => ({
  label: 'Share',
  icon: Share2,
  act: async () => openDialog(`Share ${name}`, (await import('./ShareDialog.svelte')).default, { id, name }),
});

export const editItem = (tracks: Track[]): MenuItem => ({
  label: 'Edit tags',
  icon: Pencil,
  act: async () => openDialog('Edit tags', (await import('./TagEditor.svelte')).default, { tracks }),
});

/** The server names its own files, and sends them as attachments, so the page stays. */
export const save = (url: string, name = '') =>
  Object.assign(document.createElement('a'), { href: url, download: name }).click();

export const zipItem = (pack: () => Promise<Job>): MenuItem => ({
  label: 'Download as a ZIP',
  icon: Download,
  async act() {
    toast('Packing. The ZIP is also in Activity.');
    const job = await live.ended(live.learn(await pack()));
    if (!job.downloadPath) throw new Error(job.message ?? 'The ZIP could not be made.');
    save(urlOf('GET /api/jobs/{id}/download', { params: job }));
  },
});

export const deleteItem = (name: string, text: string, remove: () => Promise<unknown>): MenuItem => ({
  label: 'Delete',
  icon: Trash2,
  isDangerous: true,
  act: () => ask({ title: `Delete ${name}?`, text, label: 'Delete', act: () => remove().then(noteChange) }),
});

async function playAlike(track: Track) {
  const { items } = await call('POST /api/auto-dj', { body: { seedIds: [track.id], count: 50 } });
  player.play([track, ...items]);
}

export function openTrackMenu(event: MouseEvent, track: Track, more: MenuItem[] = []) {
  const { id, title, artists } = track;
  const isMusic = !track.subscriptionId;
  const isEditable = isMusic && isOwn(track);
  openMenu(event, title, [
    ...queueItems([track]),
    ...more,
    track.provider && keepItem(id),
    {
      label: isStarred(track) ? 'Take the star away' : 'Star',
      icon: Star,
      act: () => mark(track, { starred: !isStarred(track) }),
    },
    { label: 'Rate', icon: Star, act: () => openDialog(`Rate ${title}`, Rating, { thing: track }) },
    isMusic && { label: 'Play more like this', icon: Sparkles, act: () => playAlike(track) },
    { label: isMusic ? 'Go to the album' : 'Go to the show', icon: Disc3, act: () => route.go(albumLinkOf(track)) },
    isMusic &&
      artists[0] && { label: 'Go to the artist', icon: UserRound, act: () => route.go(`/artist/${artists[0]?.id}`) },
    isOwn(track) && shareItem(id, title),
    isEditable && editItem([track]),
    !track.provider && {
      label: 'Download',
      icon: Download,
      act: () => save(urlOf('GET /api/items/{id}/download', { params: track })),
    },
    isEditable &&
      deleteItem(title, 'Its file is deleted for good.', () => call('DELETE /api/items/{id}', { params: track })),
  ]);
}
