<script lang="ts">
  import { hasEnded } from '../activity/live.svelte.ts';
  import { statuses } from '../activity/words.ts';
  import { call } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import { formatTime } from '../format.ts';
  import Facts from '../ui/Facts.svelte';
  import Loaded from '../ui/Loaded.svelte';

  const { userId, id }: { userId: string; id: string; close: () => void } = $props();
  const job = new Resource(() => call('GET /api/admin/users/{userId}/jobs/{id}', { params: { userId, id } }));
  job.pollWhile((read) => !hasEnded(read));
</script>

<Loaded of={job}>
  {#snippet children({ status, url, message, createdAt, problems, output })}
    <Facts
      of={{
        State: statuses[status].title,
        'Asked for': formatTime(createdAt),
        Address: url,
        Message: message,
        Problems: problems?.map(({ path, message }) => `${path}: ${message}`).join('\n') || undefined,
      }}
    />
    <pre class="panel">{output.join('\n') || 'Its log is empty.'}</pre>
  {/snippet}
</Loaded>
