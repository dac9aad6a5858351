<script lang="ts" generics="Value">
  import { CloudOff, TriangleAlert } from 'lucide';
  import type { Snippet } from 'svelte';
  import { hasCode, isOffline, messageOf } from '../api/client.ts';
  import type { Resource } from '../api/resource.svelte.ts';
  import Empty from './Empty.svelte';

  const {
    of,
    shape = 'rows',
    children,
  }: { of: Resource<Value>; shape?: 'rows' | 'cards'; children: Snippet<[Value]> } = $props();
</script>

{#if hasCode(of.error, 'not_found')}
  <Empty title="This is not here any more" hint="It may have been deleted or moved."
    ><a class="button" href="#/">Go home</a></Empty
  >
{:else if of.value !== undefined}
  {@render children(of.value)}
{:else if isOffline(of.error)}
  <Empty icon={CloudOff} title="This is not on the device" hint="It shows again as soon as your server can be reached.">
    <a class="button" href="#/library/device">See what is</a>
  </Empty>
{:else if of.error}
  <Empty icon={TriangleAlert} title="This could not be read" hint={messageOf(of.error)}>
    <button type="button" onclick={of.reload}>Try again</button>
  </Empty>
{:else}
  <div class={['waiting', shape === 'cards' ? 'cards' : 'stack']} role="status" aria-label="Loading">
    {#each Array(shape === 'cards' ? 12 : 6).keys() as index (index)}
      <span></span>
    {/each}
  </div>
{/if}

<style>
  span {
    min-height: 2.6rem;
    border-radius: var(--radius);
    background: var(--hover);
    animation: pulse 1.4s infinite;
  }
  .cards span {
    aspect-ratio: 1;
    margin-bottom: 2.9rem;
  }
</style>
