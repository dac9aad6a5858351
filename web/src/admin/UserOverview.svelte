<script lang="ts">
  import Usage from '../account/Usage.svelte';
  import type { Account, Usage as Held } from '../api/types.ts';
  import { count, formatDay, formatLength, formatTime } from '../format.ts';
  import Copyable from '../ui/Copyable.svelte';
  import Facts from '../ui/Facts.svelte';
  import Figures from '../ui/Figures.svelte';
  import Panel from '../ui/Panel.svelte';

  const { user, usage }: { user: Account; usage: Held } = $props();
  const { twoFactor, identity, signedInAt } = $derived(user);
</script>

<Figures
  of={{
    Tracks: usage.items - usage.episodes,
    Episodes: usage.episodes,
    Plays: usage.plays,
    Listened: formatLength(usage.listenedSeconds),
  }}
/>
<Usage {usage} />
<Panel title="Account">
  <Facts
    of={{
      Email: user.email,
      Made: formatDay(user.createdAt),
      'Last sign-in': signedInAt ? formatTime(signedInAt) : 'Never',
      'Two-factor': twoFactor ? `On, with ${count(twoFactor.backupCodesLeft, 'backup code')} left` : 'Off',
      Provider: identity && `Linked to ${identity.label ?? 'an account there'}`,
      Notes: user.notes,
    }}
  />
  <Copyable
    label="To back it up, or move it to another server"
    value="npm run tapeloft -- export FOLDER --user {user.username}"
  />
</Panel>
