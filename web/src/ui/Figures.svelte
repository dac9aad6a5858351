<script lang="ts">
  /** Each figure by its name. */
  const { of }: { of: Record<string, string | number> } = $props();
</script>

<dl>
  {#each Object.entries(of) as [name, value] (name)}
    <div class="panel">
      <dt class="muted small">{name}</dt>
      <dd class="figure">{value.toLocaleString()}</dd>
    </div>
  {/each}
</dl>

<style>
  dl {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(9rem, 1fr));
    gap: 1rem;
  }
  dd {
    color: var(--accent-text);
    font-size: clamp(1.4rem, 2.4vw, 2rem);
    font-weight: 720;
    letter-spacing: -0.02em;
  }
</style>
