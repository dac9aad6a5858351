<script lang="ts">
  import { Activity, Ellipsis, RotateCw, ScrollText, X } from 'lucide';
  import { hasEnded, type Told } from '../activity/live.svelte.ts';
  import { sentenceFor, statuses, titleOf } from '../activity/words.ts';
  import { call } from '../api/client.ts';
  import { Pages } from '../api/pages.svelte.ts';
  import { noteChange } from '../api/resource.svelte.ts';
  import { deleteItem } from '../library/menus.ts';
  import IconButton from '../ui/IconButton.svelte';
  import { openDialog, openMenu } from '../ui/overlays.svelte.ts';
  import JobLog from './JobLog.svelte';
  import PagedList from './PagedList.svelte';

  const { userId }: { userId: string } = $props();
  const pages = new Pages((query) => call('GET /api/admin/users/{userId}/jobs', { params: { userId }, query }));
  // The socket tells only of the admin's own jobs.
  pages.read.pollWhile(({ items }) => !items.every(hasEnded));

  function showMenu(event: MouseEvent, job: Told) {
    const params = { userId, id: job.id };
    const cancel = () => call('POST /api/admin/users/{userId}/jobs/{id}/cancel', { params }).then(noteChange);
    const retry = () => call('POST /api/admin/users/{userId}/jobs/{id}/retry', { params }).then(noteChange);
    openMenu(event, titleOf(job), [
      { label: 'Show its log', icon: ScrollText, act: () => openDialog(titleOf(job), JobLog, params) },
      hasEnded(job)
        ? job.status !== 'completed' && { label: 'Retry', icon: RotateCw, act: retry }
        : { label: 'Cancel', icon: X, act: cancel },
      deleteItem('this job', 'It stops. What it has fetched stays.', () =>
        call('DELETE /api/admin/users/{userId}/jobs/{id}', { params }),
      ),
    ]);
  }
</script>

<PagedList label="Jobs" {pages} empty={{ title: 'No jobs', icon: Activity }}>
  {#snippet row(job)}
    <div class="fill">
      <b class="clipped">{titleOf(job)}</b>
      <p class="small {job.status === 'failed' ? 'bad' : 'muted'}">{sentenceFor(job)}</p>
    </div>
    <span class="badge {statuses[job.status].tone}">{statuses[job.status].title}</span>
    <IconButton icon={Ellipsis} label="More for {titleOf(job)}" onclick={(event) => showMenu(event, job)} />
  {/snippet}
</PagedList>
