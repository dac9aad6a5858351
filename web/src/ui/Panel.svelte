<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    about?: string;
    /** Beside the title, or below it where there is no room. */
    actions?: Snippet;
    children?: Snippet;
  }
  const { title, about, actions, children }: Props = $props();
</script>

<section class="panel stack" aria-label={title}>
  <div class="row top">
    <div class="words">
      <h2>{title}</h2>
      {#if about}
        <p class="muted small">{about}</p>
      {/if}
    </div>
    {@render actions?.()}
  </div>
  {@render children?.()}
</section>

<style>
  .top {
    row-gap: 0.75rem;
  }
  .words {
    flex: 1 1 18rem;
  }
  section > :global(.list) {
    margin-block: -0.55rem;
  }
</style>
