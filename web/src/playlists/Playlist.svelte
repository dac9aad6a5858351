<script lang="ts">
  import { Ellipsis, FileDown, ListMusic, ListX, Pencil, Rss, Sparkles } from 'lucide';
  import { call, urlOf } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import { count, dotted, formatLength } from '../format.ts';
  import { isOwn } from '../library/libraries.svelte.ts';
  import { deleteItem, queueItems, save, shareItem, zipItem } from '../library/menus.ts';
  import PlayButtons from '../library/PlayButtons.svelte';
  import TrackList from '../library/TrackList.svelte';
  import TrackRow from '../library/TrackRow.svelte';
  import KeepButton from '../offline/KeepButton.svelte';
  import { player } from '../player/player.svelte.ts';
  import KeepOutside from '../providers/KeepOutside.svelte';
  import { route } from '../route.svelte.ts';
  import Empty from '../ui/Empty.svelte';
  import Hero from '../ui/Hero.svelte';
  import IconButton from '../ui/IconButton.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import { ask, openDialog, openMenu } from '../ui/overlays.svelte.ts';
  import Reorderable from '../ui/Reorderable.svelte';
  import {
    deletePlaylist,
    keptOf,
    moved,
    moveInPlaylist,
    type Opened,
    openPlaylist,
    removeFromPlaylist,
    renamePlaylist,
  } from './playlists.ts';
  import SmartEditor from './SmartEditor.svelte';

  const { id }: { id: string } = $props();
  const opened = new Resource(() => openPlaylist(id));

  /** Shown before it is stored, so that a row which is dropped does not jump back. */
  function move({ playlist, tracks }: Opened, from: number, to: number) {
    const track = tracks[from];
    opened.show({ playlist, tracks: moved(tracks, from, to) });
    if (track) void moveInPlaylist(id, track, from, to);
  }

  function showMenu(event: MouseEvent, { playlist, tracks }: Opened) {
    const { name, rules } = playlist;
    const params = { id };
    // A feed leaves granted tracks out.
    const canPublish = tracks.length === 0 || tracks.some(isOwn);
    const publish = async () =>
      route.go(`/subscription/${(await call('POST /api/subscriptions', { body: { playlistId: id } })).id}`);
    function remove() {
      route.go('/library/playlists');
      return deletePlaylist(id);
    }
    openMenu(event, name, [
      ...queueItems(tracks),
      rules
        ? {
            label: 'Edit its rules',
            icon: Sparkles,
            act: () => openDialog('Smart playlist', SmartEditor, { playlist }),
          }
        : {
            label: 'Rename',
            icon: Pencil,
            act: () =>
              ask({
                title: 'Rename',
                label: 'Save',
                field: { label: 'Name', value: name, maxLength: 200 },
                act: (next) => renamePlaylist(id, next),
              }),
          },
      tracks.every(isOwn) && shareItem(id, name),
      canPublish && { label: 'Make a podcast feed of it', icon: Rss, act: publish },
      zipItem(() => call('POST /api/playlists/{id}/archive', { params })),
      {
        label: 'Download as an M3U file',
        icon: FileDown,
        act: () => save(urlOf('GET /api/playlists/{id}/m3u', { params })),
      },
      deleteItem(name, 'Its tracks stay in your library.', remove),
    ]);
  }
</script>

<Loaded of={opened}>
  {#snippet children(value)}
    {@const { playlist, tracks } = value}
    <div class="stack wide">
      <Hero
        kind={playlist.rules ? 'Smart playlist' : 'Playlist'}
        title={playlist.name}
        id={playlist.coverId}
        icon={playlist.rules ? Sparkles : ListMusic}
      >
        {#snippet details()}
          {dotted(
            playlist.provider,
            playlist.comment,
            count(tracks.length, 'track'),
            playlist.duration && formatLength(playlist.duration),
          )}
        {/snippet}
        <PlayButtons {tracks} />
        {#if playlist.provider}
          <KeepOutside {id} />
        {:else}
          <KeepButton kept={keptOf(value)} />
          <IconButton icon={Ellipsis} label="More for this playlist" onclick={(event) => showMenu(event, value)} />
        {/if}
      </Hero>
      {#if tracks.length === 0}
        <Empty
          icon={ListMusic}
          title="No tracks yet"
          hint={playlist.rules
            ? 'No track fits its rules.'
            : 'Choose “Add to a playlist” in the menu of a track or an album.'}
        />
      {:else if playlist.rules || playlist.provider}
        <TrackList label="Tracks" {tracks} />
      {:else}
        <Reorderable
          label="Tracks"
          items={tracks}
          nameOf={({ title }) => title}
          onmove={(from, to) => move(value, from, to)}
        >
          {#snippet row(track, index)}
            <TrackRow
              {track}
              onplay={() => player.play(tracks, index)}
              more={[
                { label: 'Take out of this playlist', icon: ListX, act: () => removeFromPlaylist(id, track, index) },
              ]}
            />
          {/snippet}
        </Reorderable>
      {/if}
    </div>
  {/snippet}
</Loaded>
