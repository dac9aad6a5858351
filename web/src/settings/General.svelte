<script lang="ts">
  import { session } from '../api/session.svelte.ts';
  import { count, formatBytes } from '../format.ts';
  import { device } from '../offline/device.svelte.ts';
  import { flush, outbox } from '../offline/outbox.svelte.ts';
  import { player } from '../player/player.svelte.ts';
  import Fields from '../ui/Fields.svelte';
  import type { Field } from '../ui/fields.ts';
  import { ask } from '../ui/overlays.svelte.ts';
  import { prefer, preferences } from './preferences.svelte.ts';

  const fields: Field[] = [
    {
      name: 'theme',
      label: 'Theme',
      kind: 'choice',
      choices: [
        ['system', 'As the system'],
        ['dark', 'Dark'],
        ['light', 'Light'],
      ],
    },
    {
      name: 'skin',
      label: 'Full player',
      kind: 'choice',
      choices: [
        ['calm', 'Calm'],
        ['chrome', '2002'],
      ],
    },
    {
      name: 'videosInARow',
      label: 'Videos that follow by themselves',
      kind: 'choice',
      choices: [
        [0, 'None'],
        [1, '1'],
        [3, '3'],
        [5, '5'],
        [10, '10'],
      ],
    },
  ];

  async function signOut() {
    player.stay();
    await flush();
    const lost = [
      outbox.waiting > 0 && `${count(outbox.waiting, 'change')} that the server has not heard of yet`,
      device.kept.size > 0 && `${formatBytes(device.keptBytes)} that is kept offline`,
    ].filter(Boolean);
    if (lost.length === 0) return session.signOut();
    ask({
      title: 'Sign out?',
      text: `This device will forget ${lost.join(', and ')}.`,
      label: 'Sign out',
      act: () => session.signOut(),
    });
  }
</script>

<section class="panel stack">
  <h2>This device</h2>
  <Fields {fields} bind:values={() => ({ ...preferences() }), prefer} />
  <p class="muted small">
    <a href="#/library/device">What is kept offline</a> takes {formatBytes(device.usedBytes)}. Speed, crossfade and the
    equaliser are in the full player, under Sound.
    {#if !isSecureContext}
      Over plain HTTP, a browser neither installs the app nor opens it without a network.
    {/if}
  </p>
</section>
<section class="panel row">
  <div class="fill">
    <h2>{session.user?.username}</h2>
    <p class="muted small">Signing out clears all that is on this device.</p>
  </div>
  <button type="button" onclick={signOut}>Sign out</button>
</section>
