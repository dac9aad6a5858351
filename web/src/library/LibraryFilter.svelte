<script lang="ts">
  import { Resource } from '../api/resource.svelte.ts';
  import { route } from '../route.svelte.ts';
  import { libraryInAddress } from './filters.ts';
  import { libraries } from './libraries.svelte.ts';

  const read = new Resource(libraries.read);
  const choices = $derived(read.value ?? libraries.all);
</script>

{#if choices.length > 1 || libraryInAddress()}
  <select aria-label="Whose library" bind:value={() => libraryInAddress() ?? '', (id) => route.set('libraryId', id)}>
    <option value="">All libraries</option>
    {#each choices as { id, username, own } (id)}
      <option value={id}>{own ? 'My library' : `${username}’s`}</option>
    {/each}
  </select>
{/if}

<style>
  select {
    max-width: 10rem;
    text-overflow: ellipsis;
  }
</style>
