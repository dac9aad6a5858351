<script lang="ts">
  import type { Account } from '../api/types.ts';

  const { user }: { user: Account } = $props();
</script>

{#if user.role === 'admin'}
  <span class="badge busy">Admin</span>
{/if}
{#if user.disabled}
  <span class="badge bad">Disabled</span>
{/if}
{#if user.twoFactor}
  <span class="badge on-desktop">Two-factor</span>
{/if}
