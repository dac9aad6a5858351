<script lang="ts">
  import { session } from './api/session.svelte.ts';
  import { preferences } from './settings/preferences.svelte.ts';
  import Shell from './shell/Shell.svelte';
  import SignIn from './shell/SignIn.svelte';

  void session.check();

  $effect(() => {
    document.documentElement.dataset.theme = preferences().theme;
    document
      .querySelector('meta[name=theme-color]')
      ?.setAttribute('content', getComputedStyle(document.body).backgroundColor);
  });
</script>

{#if session.user}
  <Shell />
{:else if session.isChecked}
  <SignIn />
{/if}
