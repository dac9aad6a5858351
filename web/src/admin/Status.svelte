<script lang="ts">
  import { call } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import { count, dotted, formatBytes, formatLength } from '../format.ts';
  import Copyable from '../ui/Copyable.svelte';
  import Facts from '../ui/Facts.svelte';
  import Figures from '../ui/Figures.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import Panel from '../ui/Panel.svelte';
  import Checkup from './Checkup.svelte';

  const statistics = new Resource(() => call('GET /api/admin/statistics'));
  const status = new Resource(() => call('GET /api/admin/status'));
  statistics.pollWhile(({ isCurrent }) => !isCurrent);
  status.pollWhile(() => true, 10_000);

  const lateOf = ({ late }: { late: number }) => late > 0 && `${late} late`;
</script>

<Loaded of={statistics}>
  {#snippet children(sum)}
    <Figures
      of={{
        Users: sum.users,
        Storage: formatBytes(sum.storageBytes),
        Recordings: sum.items,
        Listened: formatLength(sum.listenedSeconds),
      }}
    />
    <p class="muted small">
      {dotted(
        count(sum.admins, 'admin'),
        sum.disabledUsers > 0 && `${sum.disabledUsers} disabled`,
        count(sum.albums, 'album'),
        count(sum.episodes, 'episode'),
        count(sum.subscriptions, 'subscription'),
        count(sum.playlists, 'playlist'),
        count(sum.plays, 'play'),
        !sum.isCurrent && 'still counting',
      )}
    </p>
  {/snippet}
</Loaded>
<Loaded of={status}>
  {#snippet children({ version, isKeepingUp, jobs, chores, deliveries, refreshes, erasures, environment })}
    <Panel title="Work" about="Late is what has been due for more than three minutes.">
      {#snippet actions()}
        <span class="badge {isKeepingUp ? 'good' : 'bad'}">{isKeepingUp ? 'Keeping up' : 'Falling behind'}</span>
      {/snippet}
      <Facts
        of={{
          Jobs: dotted(`${jobs.running} running`, `${jobs.queued} waiting`, lateOf(jobs)),
          Refreshes: lateOf(refreshes) || 'On time',
          Webhooks: dotted(`${deliveries.pending} to deliver`, lateOf(deliveries)),
          Upkeep: `${chores.open} open`,
          'Deleted users': erasures.open > 0 ? `${erasures.open} still being erased` : undefined,
        }}
      />
    </Panel>
    <Panel title="Tapeloft {version}" about="What the operator has set. Everything else has its default.">
      <pre>{Object.entries(environment)
    .map((setting) => setting.join('='))
    .join('\n') || 'Nothing'}</pre>
    </Panel>
  {/snippet}
</Loaded>
<Checkup />
<Panel title="Backing up and moving">
  <p class="small">
    For an admin, <code>tapeloft export</code> copies every user into a folder, media included.
    <code>tapeloft restore</code> brings them back, here or on another server.
    <code>docs/backup.md</code> says how.
  </p>
  <Copyable label="In a checkout of Tapeloft, once signed in there" value="npm run tapeloft -- export FOLDER" />
</Panel>
