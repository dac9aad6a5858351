<script lang="ts">
  // A file of subscriptions: OPML, YouTube's Takeout CSV, or Anypod's feeds file. It is tried first, and says what it would do.
  import { call, messageOf } from '../api/client.ts';
  import { route } from '../route.svelte.ts';
  import Form from '../ui/Form.svelte';
  import { base64Of } from './upload.ts';

  const { file, ondone }: { file: File; ondone: () => void } = $props();
  const actions = { create: 'New', update: 'Changed', pause: 'Paused', keep: 'Already there', refuse: 'Refused' };

  async function send(dryRun: boolean) {
    const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
    const body = { content: await base64Of(file), dryRun };
    if (/\.ya?ml$/i.test(file.name)) return call('POST /api/subscriptions/apply', { body: { ...body, timeZone } });
    const { feeds } = await call('POST /api/subscriptions/import', { body });
    return { feeds: feeds.map(({ title, url, action }) => ({ name: title ?? url, action })), warnings: [] };
  }
</script>

<section class="panel stack" aria-label="Subscriptions in a file">
  <h2>{file.name}</h2>
  {#await send(true)}
    <p class="muted" role="status">Reading it…</p>
  {:then { feeds, warnings }}
    <ul class="list">
      {#each feeds as feed (feed)}
        <li>
          <span class="fill clipped">{feed.name}</span
          ><span class="badge" class:good={feed.action === 'create'} class:bad={feed.action === 'refuse'}
            >{actions[feed.action]}</span
          >
        </li>
      {/each}
    </ul>
    {#each warnings as warning (warning)}
      <p class="small muted">Line {warning.line}: {warning.message}</p>
    {/each}
    <Form label="Import" onsubmit={() => send(false).then(() => route.go('/subscriptions'))} {ondone}>
      {#if !/\.ya?ml$/i.test(file.name)}
        <p class="muted small">Each new one keeps its last 5 episodes, until you change its rules.</p>
      {/if}
      {#snippet more()}
        <button type="button" onclick={ondone}>Cancel</button>
      {/snippet}
    </Form>
  {:catch error}
    <p class="bad" role="alert">{messageOf(error)}</p>
    <a class="small" href="#/matching" onclick={ondone}>If it is a list of songs, make a playlist of it</a>
  {/await}
</section>
