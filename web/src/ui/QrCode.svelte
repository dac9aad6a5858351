<script lang="ts">
  import { encode } from 'uqr';

  const { text, label }: { text: string; label: string } = $props();
  const code = $derived(encode(text, { border: 3, ecc: 'M' }));
  const outline = $derived(
    code.data.flatMap((row, y) => row.map((isDark, x) => (isDark ? `M${x} ${y}h1v1h-1z` : ''))).join(''),
  );
</script>

<svg viewBox="0 0 {code.size} {code.size}" role="img" aria-label={label} shape-rendering="crispEdges">
  <rect width={code.size} height={code.size} fill="#fff" />
  <path d={outline} fill="#000" />
</svg>

<style>
  svg {
    width: 13rem;
    border-radius: var(--radius);
  }
</style>
