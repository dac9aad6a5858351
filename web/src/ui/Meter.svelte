<script lang="ts">
  const { label, used, limit }: { label: string; used: number; limit: number } = $props();
  const share = $derived(limit > 0 ? Math.min(used / limit, 1) : 1);
</script>

<meter aria-label={label} value={share} class:full={share >= 0.9}></meter>

<style>
  meter {
    --fill: var(--accent);
    display: block;
    width: 100%;
    height: 0.4rem;
    overflow: hidden;
    border-radius: 1rem;
    background: var(--line);
  }
  .full {
    --fill: var(--bad);
  }
  meter::-webkit-meter-inner-element {
    display: block;
  }
  meter::-webkit-meter-bar {
    height: 0.4rem;
    border: 0;
    background: none;
  }
  meter::-webkit-meter-optimum-value {
    background: var(--fill);
  }
  meter::-moz-meter-bar {
    background: var(--fill);
  }
</style>
