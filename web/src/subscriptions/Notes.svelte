<script lang="ts">
  // Show notes are a stranger's markup. The server has cleaned them, and still only text and plain elements are drawn from them.
  import { call } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import Loaded from '../ui/Loaded.svelte';

  const { id }: { id: string; close: () => void } = $props();
  const plain = new Set(['p', 'ul', 'ol', 'li', 'b', 'strong', 'i', 'em', 'blockquote', 'code']);
  const episode = new Resource(() => call('GET /api/episodes/{id}', { params: { id } }));
  const isWebLink = (url: string | null | undefined): url is string => /^https?:\/\//i.test(url ?? '');
</script>

{#snippet draw(parent: Node)}
  {#each parent.childNodes as node (node)}
    {@const tag = node.nodeName.toLowerCase()}
    {@const href = node instanceof Element ? node.getAttribute('href') : null}
    {#if tag === '#text'}
      {node.textContent}
    {:else if tag === 'br'}
      <br>
    {:else if tag === 'a' && isWebLink(href)}
      <a {href} target="_blank" rel="noreferrer">{@render draw(node)}</a>
    {:else if plain.has(tag)}
      <svelte:element this={tag}>{@render draw(node)}</svelte:element>
    {:else}
      {@render draw(node)}
    {/if}
  {/each}
{/snippet}

<Loaded of={episode}>
  {#snippet children({ notes = 'This episode has no notes.', pageUrl })}
    <div class="notes">{@render draw(new DOMParser().parseFromString(notes, 'text/html').body)}</div>
    {#if isWebLink(pageUrl)}
      <a href={pageUrl} target="_blank" rel="noreferrer">Its page</a>
    {/if}
  {/snippet}
</Loaded>

<style>
  .notes > :global(* + *) {
    margin-top: 0.7rem;
  }
</style>
