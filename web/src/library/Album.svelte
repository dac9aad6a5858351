<script lang="ts">
  import { Ellipsis, Image } from 'lucide';
  import { all, call, isOffline } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import type { Album, Track } from '../api/types.ts';
  import { count, dotted, formatLength } from '../format.ts';
  import { device } from '../offline/device.svelte.ts';
  import KeepButton from '../offline/KeepButton.svelte';
  import KeepOutside from '../providers/KeepOutside.svelte';
  import { route } from '../route.svelte.ts';
  import Hero from '../ui/Hero.svelte';
  import IconButton from '../ui/IconButton.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import { openDialog, openMenu } from '../ui/overlays.svelte.ts';
  import { isOwn } from './libraries.svelte.ts';
  import { deleteItem, editItem, queueItems, shareItem, zipItem } from './menus.ts';
  import Owner from './Owner.svelte';
  import PlayButtons from './PlayButtons.svelte';
  import Star from './Star.svelte';
  import TrackList from './TrackList.svelte';

  const { id }: { id: string } = $props();

  type Opened = { album: Pick<Album, 'id' | 'name' | 'artist'> & Partial<Album>; tracks: Track[] };

  const opened = new Resource(async (): Promise<Opened> => {
    try {
      const reading = all((query) => call('GET /api/tracks', { query: { ...query, albumId: id } }));
      const [album, tracks] = await Promise.all([call('GET /api/albums/{id}', { params: { id } }), reading]);
      if (album.tracks) return { album, tracks: album.tracks };
      const kept = device.kept.get(id);
      if (kept) void device.keep({ ...kept, title: album.name, tracks }).catch(() => {});
      return { album, tracks };
    } catch (error) {
      await device.ready;
      const kept = device.kept.get(id);
      if (!kept || !isOffline(error)) throw error;
      return {
        album: { id, name: kept.title, artist: kept.subtitle, coverId: kept.tracks[0]?.coverId },
        tracks: kept.tracks,
      };
    }
  });

  function showMenu(event: MouseEvent, { album: { name, artist, provider }, tracks }: Opened) {
    async function remove() {
      for (const params of tracks) await call('DELETE /api/items/{id}', { params });
      await device.drop(id);
      route.go('/library');
    }
    const isMine = !provider && tracks.every(isOwn);
    const chooseCover = async () =>
      openDialog('Find a cover', (await import('../enrichment/CoverChooser.svelte')).default, { id, name, artist });
    openMenu(event, name, [
      ...queueItems(tracks),
      isMine && shareItem(id, name),
      isMine && editItem(tracks),
      isMine && { label: 'Find a cover', icon: Image, act: chooseCover },
      !provider && zipItem(() => call('POST /api/archives', { body: { name, itemIds: tracks.map(({ id }) => id) } })),
      isMine && deleteItem(name, `${count(tracks.length, 'file')} will be deleted for good.`, remove),
    ]);
  }
</script>

<Loaded of={opened}>
  {#snippet children({ album, tracks })}
    {@const discs = Map.groupBy(tracks, ({ disc = 1 }) => disc)}
    <div class="stack wide">
      <Hero kind="Album" title={album.name} id={album.coverId}>
        {#snippet details()}
          {#if album.artistId}
            <a href="#/artist/{album.artistId}">{album.artist}</a>
          {:else}
            {album.artist}
          {/if}
          ·
          {dotted(
            album.year,
            album.genre,
            count(tracks.length, 'track'),
            album.duration && formatLength(album.duration),
          )}
          <Owner of={tracks[0] ?? album} />
        {/snippet}
        <PlayButtons {tracks} />
        {#if album.provider}
          <KeepOutside {id} />
        {:else}
          <KeepButton kept={{ id, kind: 'album', title: album.name, subtitle: album.artist, tracks }} />
        {/if}
        <Star thing={album} name={album.name} />
        <IconButton
          icon={Ellipsis}
          label="More for this album"
          onclick={(event) => showMenu(event, { album, tracks })}
        />
      </Hero>
      {#each discs as [disc, onDisc] (disc)}
        <div>
          {#if discs.size > 1}
            <h2>Disc {disc}</h2>
          {/if}
          <TrackList label={discs.size > 1 ? `Disc ${disc}` : 'Tracks'} tracks={onDisc} queue={tracks} numbered />
        </div>
      {/each}
    </div>
  {/snippet}
</Loaded>
