<script lang="ts">
  import { ChevronDown, Disc3 } from 'lucide';
  import { untrack } from 'svelte';
  import { route } from '../route.svelte.ts';
  import { prefer, preferences } from '../settings/preferences.svelte.ts';
  import Icon from '../ui/Icon.svelte';
  import IconButton from '../ui/IconButton.svelte';
  import CalmSkin from './CalmSkin.svelte';
  import ChromeSkin from './ChromeSkin.svelte';
  import { details } from './details.svelte.ts';
  import Panels from './Panels.svelte';
  import { player } from './player.svelte.ts';

  const isChrome = $derived(preferences().skin === 'chrome');
  const Skin = $derived(isChrome ? ChromeSkin : CalmSkin);

  $effect(() => {
    const { track } = player;
    return track && untrack(() => details.load(track));
  });

  /** The focus goes in, and back to where it was. */
  function takeFocus(element: HTMLElement) {
    const before = document.activeElement;
    element.focus();
    return () =>
      setTimeout(() => before instanceof HTMLElement && before.isConnected && before.focus({ preventScroll: true }));
  }
</script>

<div
  class="full"
  class:chrome={isChrome}
  role="dialog"
  aria-modal="true"
  aria-label="Now playing"
  tabindex="-1"
  {@attach takeFocus}
>
  <div class="top">
    <IconButton icon={ChevronDown} size={24} label="Close the player" onclick={route.closePlayer} />
    <button type="button" aria-pressed={isChrome} onclick={() => prefer({ skin: isChrome ? 'calm' : 'chrome' })}>
      <Icon of={Disc3} />2002 skin
    </button>
  </div>
  {#if player.track}
    <div class="skin"><Skin track={player.track} /></div>
    <Panels />
  {/if}
</div>

<style>
  :global(html:has(.full)) {
    overflow: hidden;
    scrollbar-gutter: auto;
  }
  .full {
    position: fixed;
    z-index: 5;
    inset: 0;
    display: grid;
    grid-template: auto minmax(0, 1fr) / minmax(0, 1fr) min(29rem, 38vw);
    gap: 0 var(--gutter);
    padding: calc(0.75rem + env(safe-area-inset-top)) var(--gutter) var(--gutter);
    overflow: hidden;
    outline: none;
    background: var(--page);
  }
  .top {
    display: flex;
    grid-column: 1 / -1;
    justify-content: space-between;
    margin-bottom: 0.75rem;
  }
  .skin {
    display: grid;
    grid-template: minmax(0, 1fr) / minmax(0, 1fr);
  }
  /* The panels beside the skin take its colours from here. */
  .chrome {
    --page: #07061a;
    --raised: #0b1030;
    --sunken: #05040f;
    --hover: #1a2358;
    --line: #34409a;
    --edge: #7f8be0;
    --text: #e6f6ff;
    --muted: #a5b8ee;
    --accent: #41f0ff;
    --accent-text: #7cff6b;
    --accent-wash: #162a55;
    --on-accent: #04122a;
    color-scheme: dark;
    background:
      radial-gradient(70rem 34rem at 30% 115%, #ff2bd655, transparent),
      radial-gradient(60rem 30rem at 80% -15%, #1e6bff66, transparent), #07061a;
    color: var(--text);
  }
  @media (width < 52rem) {
    .full {
      grid-template: auto max(30rem, 100dvh - 8rem) max-content / minmax(0, 1fr);
      row-gap: 0.5rem;
      overflow-y: auto;
    }
    .top {
      margin: 0;
    }
  }
</style>
