<script lang="ts">
  /** The folders that lead to `path`, each a link. */
  const { path, linkOf }: { path: string; linkOf: (path: string) => string } = $props();
  const names = $derived(path.split('/').filter(Boolean));
</script>

<nav class="fill" aria-label="Folder">
  {#each ['All files', ...names] as name, depth (depth)}
    <a
      href={linkOf(names.slice(0, depth).join('/'))}
      class="plain-link"
      aria-current={depth === names.length ? 'page' : undefined}
      >{name}</a
    >
  {/each}
</nav>

<style>
  a {
    color: var(--muted);
  }
  a[aria-current] {
    color: inherit;
    font-weight: 600;
  }
  a + a::before {
    display: inline-block;
    margin: 0 0.5rem;
    color: var(--muted);
    content: "/";
  }
</style>
