<script lang="ts">
  import { urlOf } from '../api/client.ts';
  import { session } from '../api/session.svelte.ts';
  import { hueOf } from '../ui/hue.ts';
  import { type Named, nameOf } from './names.ts';

  /** The width is in rem. */
  const { user, width = 2.5 }: { user: Named & { id: string; avatarId?: string }; width?: number } = $props();
  const path = $derived(
    user.id === session.user?.id
      ? urlOf('GET /api/me/avatar')
      : urlOf('GET /api/admin/users/{id}/avatar', { params: user }),
  );
  /** The id keeps the browser's cache from showing an older picture, or the last user's. */
  const source = $derived(user.avatarId && `${path}?v=${user.avatarId}`);
  let failed = $state<string>();
</script>

<span aria-hidden="true" style:--width="{width}rem" style:--hue={hueOf(user.username)}>
  {#if source && source !== failed}
    <img src={source} alt="" loading="lazy" draggable="false" onerror={() => (failed = source)}>
  {:else}
    {[...nameOf(user)][0]?.toUpperCase()}
  {/if}
</span>

<style>
  span {
    display: grid;
    flex: none;
    place-items: center;
    width: var(--width);
    height: var(--width);
    overflow: hidden;
    border-radius: 50%;
    background: light-dark(oklch(0.89 0.055 var(--hue)), oklch(0.36 0.055 var(--hue)));
    color: light-dark(oklch(0.36 0.08 var(--hue)), oklch(0.92 0.05 var(--hue)));
    font-size: calc(var(--width) * 0.44);
    font-weight: 620;
    line-height: 1;
  }
  img {
    width: var(--width);
    height: var(--width);
    object-fit: cover;
  }
</style>
