<script lang="ts">
  // Says whose a track or an album is, unless it is the user's own.
  import { Globe, UsersRound } from 'lucide';
  import Icon from '../ui/Icon.svelte';
  import { type InLibrary, libraries } from './libraries.svelte.ts';

  const { of }: { of: InLibrary } = $props();
</script>

{#if of.libraryId}
  {@const owner = libraries.ownerOf(of.libraryId) ?? 'another user'}
  <span class="badge" title="From the library of {owner}">
    <Icon of={UsersRound} size={12} />
    <span class="unseen">From the library of</span>
    <span class="clipped">{owner}</span>
  </span>
{:else if of.provider}
  <span class="badge" title="From {of.provider}">
    <Icon of={Globe} size={12} />
    <span class="unseen">From</span>
    <span class="clipped">{of.provider}</span>
  </span>
{/if}

<style>
  .badge {
    position: relative;
    display: inline-flex;
    gap: 0.3rem;
    align-items: center;
    max-width: min(9rem, 100%);
    background: var(--accent-wash);
    color: var(--accent-text);
  }
</style>
