<script lang="ts">
  /** Each tab is a link below `base`. */
  const { label, base, tabs, current }: { label: string; base: string; tabs: Record<string, string>; current: string } =
    $props();
</script>

<nav aria-label={label}>
  {#each Object.entries(tabs) as [name, title] (name)}
    <a
      href="#{base}{name}"
      aria-current={name === current ? 'page' : undefined}
      {@attach (link) => void (name === current && link.parentElement?.scrollTo({ left: link.offsetLeft - 100 }))}
      >{title}</a
    >
  {/each}
</nav>

<style>
  nav {
    position: relative;
    display: flex;
    gap: 0.25rem;
    margin: -4px calc(-1 * var(--gutter));
    padding: 4px var(--gutter);
    overflow-x: auto;
    scrollbar-width: none;
  }
  a {
    flex: none;
    padding: 0.45rem 0.9rem;
    border-radius: 2rem;
    color: var(--muted);
    font-weight: 560;
    text-decoration: none;
  }
  a:hover {
    background: var(--hover);
  }
  a[aria-current] {
    background: var(--text);
    color: var(--page);
  }
</style>
