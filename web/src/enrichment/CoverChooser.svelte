<script lang="ts">
  import { ImageOff } from 'lucide';
  import { untrack } from 'svelte';
  import { live } from '../activity/live.svelte.ts';
  import { call, messageOf } from '../api/client.ts';
  import { dotted } from '../format.ts';
  import Empty from '../ui/Empty.svelte';
  import Fields from '../ui/Fields.svelte';
  import { attempt } from '../ui/overlays.svelte.ts';

  const { id, name, artist, close }: { id: string; name: string; artist: string; close: () => void } = $props();
  let query = $state.raw(untrack(() => ({ album: name, artist })));

  async function choose(offerId: string) {
    live.learn(await call('PUT /api/albums/{id}/cover', { params: { id }, body: { offerId } }));
    close();
  }
</script>

<div class="stack">
  <Fields
    fields={[
      { name: 'album', label: 'Album' },
      { name: 'artist', label: 'Artist' },
    ]}
    bind:values={query}
  />
  {#await call('GET /api/albums/{id}/covers', { params: { id }, query })}
    <p class="muted" role="status">Searching…</p>
  {:then { items, problems }}
    {#if items.length === 0}
      <Empty icon={ImageOff} title="No covers were found" hint="Try a shorter name." />
    {/if}
    <div class="offers">
      {#each items as offer (offer)}
        <button
          type="button"
          class="bare"
          onclick={() => attempt(() => choose(offer.id), 'The cover is being written into the files.')}
        >
          <img src={offer.thumbnail} alt="">
          <span class="clipped small">{offer.title}</span>
          <span class="clipped muted small">{dotted(offer.service, offer.artist)}</span>
        </button>
      {/each}
    </div>
    {#each problems as problem (problem)}
      <p class="muted small">{problem}</p>
    {/each}
  {:catch error}
    <p class="bad" role="alert">{messageOf(error)}</p>
  {/await}
</div>

<style>
  .offers {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(8rem, 1fr));
    gap: 0.75rem;
  }

  button {
    display: block;
    min-width: 0;
  }

  img {
    display: block;
    width: 100%;
    margin-bottom: 0.3rem;
    aspect-ratio: 1;
    border-radius: var(--radius);
    object-fit: cover;
  }
</style>
