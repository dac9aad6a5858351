<script lang="ts">
  import type { ComponentProps, Snippet } from 'svelte';
  import Cover from './Cover.svelte';
  import Heading from './Heading.svelte';

  type Props = ComponentProps<typeof Cover> & { kind: string; title: string; details: Snippet; children: Snippet };
  const { kind, title, details, children, ...cover }: Props = $props();
</script>

<header>
  <div class="art"><Cover name={title} {...cover} /></div>
  <div class="words">
    <p class="kind muted">{kind}</p>
    <Heading {title} />
    <p class="muted">{@render details()}</p>
  </div>
  <div class="row actions">{@render children()}</div>
</header>

<style>
  header {
    display: grid;
    grid-template: 1fr auto / 13rem minmax(0, 1fr);
    gap: 1rem 1.75rem;
    align-items: end;
  }
  .art {
    grid-row: span 2;
  }
  .art :global(.cover) {
    box-shadow: var(--shadow);
  }
  .words {
    display: grid;
    gap: 0.3rem;
  }
  .kind {
    font-size: 0.74rem;
    font-weight: 620;
    letter-spacing: 0.08em;
    text-transform: uppercase;
  }
  @media (width < 52rem) {
    header {
      grid-template-columns: 7.5rem minmax(0, 1fr);
      column-gap: 1rem;
      align-items: center;
    }
    .art {
      grid-row: auto;
    }
    .actions {
      grid-column: 1 / -1;
      gap: 0.15rem;
    }
    .actions > :global(button:not(.round)) {
      padding: 0 0.7rem;
    }
  }
</style>
