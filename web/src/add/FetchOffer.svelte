<script lang="ts">
  import { live } from '../activity/live.svelte.ts';
  import { all, type Body, call } from '../api/client.ts';
  import { accountField, formats } from '../subscriptions/rule-fields.ts';
  import Fields from '../ui/Fields.svelte';
  import Form from '../ui/Form.svelte';
  import type { Field } from '../ui/fields.ts';
  import { attempt } from '../ui/overlays.svelte.ts';

  type Options = NonNullable<Body<'POST /api/jobs'>['options']>;

  const { urls, accountId, onstart }: { urls: string[]; accountId?: string; onstart: (jobId: string) => void } =
    $props();
  let options = $state.raw<Options>({});

  const usual: Field<keyof Options>[] = [
    { name: 'format', label: 'Format', kind: 'choice', placeholder: 'The sound as it is', choices: formats },
    { name: 'bitrate', label: 'Bitrate (kbit/s)', kind: 'number', placeholder: 'As fits the format' },
  ];
  const rare: Field<keyof Options>[] = [
    { name: 'subtitles', label: 'Subtitles', kind: 'list', placeholder: 'en, de' },
    { name: 'maxEntries', label: 'Most entries of a playlist', kind: 'number', placeholder: 'All' },
    { name: 'coverSize', label: 'Cover size (pixels)', kind: 'number', placeholder: 'As it is' },
    { name: 'saveLyrics', label: 'Save lyrics beside it', kind: 'flag' },
    { name: 'saveCover', label: 'Save the cover beside it', kind: 'flag' },
    { name: 'overwrite', label: 'Fetch again what I have', kind: 'flag' },
  ];

  const fetchNow = async () =>
    onstart(live.learn(await call('POST /api/jobs', { body: { urls, options: { accountId, ...options } } })).id);

  const laterTitle = 'Listen later';
  let isSending = $state(false);

  /** The feed is made when it is first needed. */
  async function listenLater() {
    const feeds = await all((query) => call('GET /api/subscriptions', { query }));
    const params =
      feeds.find(({ kind, title }) => kind === 'manual' && title.toLowerCase() === laterTitle.toLowerCase()) ??
      (await call('POST /api/subscriptions', { body: { title: laterTitle } }));
    onstart(live.learn(await call('POST /api/subscriptions/{id}/episodes', { params, body: { urls } })).id);
  }

  async function sendOnce() {
    isSending = true;
    await attempt(listenLater);
    isSending = false;
  }
</script>

<Form label="Add to the library" onsubmit={fetchNow}>
  <Fields fields={usual} bind:values={options} />
  <details>
    <summary>More options</summary>
    {#await accountField() then account}
      <Fields fields={[...account, ...rare]} bind:values={options} />
    {/await}
  </details>
  {#snippet more()}
    <button type="button" disabled={isSending} onclick={sendOnce}>{laterTitle}</button>
  {/snippet}
</Form>
