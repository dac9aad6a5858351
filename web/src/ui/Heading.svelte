<script lang="ts">
  import type { Snippet } from 'svelte';

  /** The screen's title, also for the browser's tab, with any actions beside it. */
  const { title, children }: { title: string; children?: Snippet } = $props();
</script>

<svelte:head><title>{title} · Tapeloft</title></svelte:head>

<div class="row">
  <h1>{title}</h1>
  {@render children?.()}
</div>

<style>
  h1 {
    margin-right: auto;
  }
</style>
