<script lang="ts">
  import { type IconNode, Inbox } from 'lucide';
  import type { Snippet } from 'svelte';
  import Icon from './Icon.svelte';

  const {
    title,
    icon = Inbox,
    hint,
    children,
  }: { title: string; icon?: IconNode; hint?: string; children?: Snippet } = $props();
</script>

<div class="empty">
  <span class="icon"><Icon of={icon} size={28} /></span>
  <h2>{title}</h2>
  {#if hint}
    <p class="muted">{hint}</p>
  {/if}
  {#if children}
    <div class="row">{@render children()}</div>
  {/if}
</div>

<style>
  .empty {
    display: grid;
    gap: 0.5rem;
    justify-items: center;
    max-width: 28rem;
    margin: 0 auto;
    padding: 3.5rem 1rem;
    text-align: center;
  }
  .icon {
    display: grid;
    margin-bottom: 0.5rem;
    padding: 1.1rem;
    border-radius: 50%;
    background: var(--accent-wash);
    color: var(--accent-text);
  }
  .row {
    justify-content: center;
    margin-top: 0.5rem;
  }
</style>
