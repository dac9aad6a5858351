<script lang="ts">
  // One link: the server is asked what it is, and what a subscription under the rules would fetch.
  import { live } from '../activity/live.svelte.ts';
  import { reasons } from '../activity/words.ts';
  import { call, messageOf } from '../api/client.ts';
  import type { Job, Rules } from '../api/types.ts';
  import { count, dotted, formatDay, formatLength } from '../format.ts';
  import { route } from '../route.svelte.ts';
  import RulesFields from '../subscriptions/RulesFields.svelte';
  import { accountField } from '../subscriptions/rule-fields.ts';
  import { stateOf } from '../subscriptions/words.ts';
  import Fields from '../ui/Fields.svelte';
  import Form from '../ui/Form.svelte';
  import type { Field } from '../ui/fields.ts';
  import FetchOffer from './FetchOffer.svelte';

  const { url, onstart }: { url: string; onstart: (jobId: string) => void } = $props();
  const kinds = { podcast: 'Podcast', site: 'Channel or playlist', library: 'Feed', single: 'One recording' };

  let rules = $state.raw<Rules>({ keepLast: 5, timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone });
  let preview = $state.raw<Job['preview']>();
  let problem = $state<string>();
  let isLooking = $state(true);
  /** Offered where the link cannot be read without one. */
  let account = $state.raw<Field[]>([]);
  void accountField().then((field) => (account = field));
  let subscribes = $state(true);

  $effect(() => {
    let isCurrent = true;
    async function look() {
      const start = await call('POST /api/subscriptions/preview', { body: { ...rules, url } });
      // Nobody waits for a site's next try.
      const job = await live.ended(start, ({ retryAt, reason, message }) => {
        if (reason === 'home' && isCurrent) problem = message;
        return (retryAt && reason !== 'home') || !isCurrent;
      });
      if (job.status === 'queued' || job.status === 'running')
        void call('POST /api/jobs/{id}/cancel', { params: job }).catch(() => {});
      if (!job.preview) throw new Error(`${job.reason ? reasons[job.reason] : ''} ${job.message ?? ''}`);
      return job.preview;
    }
    [isLooking, problem] = [true, undefined];
    void Promise.allSettled([look()]).then(([result]) => {
      if (!isCurrent) return;
      if (result.status === 'fulfilled') [preview, problem] = [result.value, undefined];
      else problem = messageOf(result.reason);
      isLooking = false;
    });
    return () => {
      isCurrent = false;
    };
  });

  const subscribe = async () =>
    route.go(`/subscription/${(await call('POST /api/subscriptions', { body: { ...rules, url } })).id}`);
</script>

<section class="panel stack" aria-label="Preview" aria-busy={isLooking}>
  {#if preview}
    {@const { kind, title, author, episodes, counts } = preview}
    {@const total = Object.values(counts).reduce((sum, figure) => sum + figure, 0)}
    <div>
      <p class="badge busy">{kinds[kind]}</p>
      <h2>{title ?? episodes[0]?.title ?? url}</h2>
      <p class="muted small" role="status">
        {kind === 'single'
          ? dotted(author, episodes[0]?.duration && formatLength(episodes[0].duration))
          : dotted(author, count(total, 'episode'), subscribes && `${counts.queued ?? 0} would be fetched now`)}
      </p>
    </div>
    {#if kind !== 'single'}
      <ul class="list small" class:looking={isLooking}>
        {#each episodes.slice(0, 4) as episode (episode)}
          <li>
            <span class="fill clipped">{episode.title ?? 'Untitled'}</span>
            <span class="muted figure on-desktop"
              >{dotted(
                episode.publishedAt && formatDay(episode.publishedAt),
                episode.duration && formatLength(episode.duration),
              )}</span
            >
            {#if subscribes}
              <span class="badge" class:good={episode.status === 'queued'}
                >{episode.status === 'queued' ? 'To fetch' : stateOf(episode)}</span
              >
            {/if}
          </li>
        {/each}
      </ul>
      <label>
        What to do
        <select bind:value={subscribes}>
          <option value={true}>Subscribe, and get what is new</option>
          <option value={false}>Add it to the library, once</option>
        </select>
      </label>
    {/if}
  {:else if isLooking}
    <p class="muted looking" role="status">Finding out what this is…</p>
  {/if}
  {#if problem}
    <p class="bad" role="alert">{problem}</p>
  {/if}
  {#if !preview && account.length > 0 && (problem || rules.accountId)}
    <Fields fields={account} bind:values={rules} />
  {/if}
  {#if preview && preview.kind !== 'single' && subscribes}
    <Form label="Subscribe" onsubmit={subscribe}>
      <details>
        <summary>
          Rules <span class="muted small">{rules.keepLast ? `keep the last ${rules.keepLast}` : 'keep all'}</span>
        </summary>
        <div class="stack"><RulesFields bind:rules /></div>
      </details>
    </Form>
  {:else}
    <FetchOffer urls={[url]} accountId={rules.accountId} {onstart} />
  {/if}
</section>

<style>
  p.badge {
    width: fit-content;
    margin-bottom: 0.4rem;
  }
  .list > li {
    min-height: 0;
    padding: 0.4rem 0;
  }
  .looking {
    cursor: progress;
  }
</style>
