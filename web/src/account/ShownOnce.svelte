<script lang="ts">
  // A dialog's last step, which hands over a secret.
  import type { Snippet } from 'svelte';
  import { takeFocus } from '../ui/focus.ts';

  const { ondone, children }: { ondone: () => void; children: Snippet } = $props();
</script>

<div class="stack" tabindex="-1" {@attach takeFocus}>
  {@render children()}
  <div class="row"><button type="button" class="primary" onclick={ondone}>Done</button></div>
</div>

<style>
  .stack {
    outline: none;
  }
</style>
