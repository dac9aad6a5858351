<script lang="ts">
  /** Each fact by its name. One that is absent is left out. */
  const { of }: { of: Partial<Record<string, string>> } = $props();
</script>

<dl>
  {#each Object.entries(of).filter(([, value]) => value !== undefined) as [name, value] (name)}
    <dt class="muted">{name}</dt>
    <dd>{value}</dd>
  {/each}
</dl>

<style>
  dl {
    display: grid;
    grid-template-columns: fit-content(55%) minmax(0, 1fr);
    gap: 0.5rem 1.5rem;
    font-size: 0.9rem;
  }
  dd {
    white-space: pre-line;
  }
</style>
