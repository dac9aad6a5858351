<script lang="ts">
  import ShownOnce from '../account/ShownOnce.svelte';
  import { address } from '../route.svelte.ts';
  import Copyable from '../ui/Copyable.svelte';

  const { username, password, ondone }: { username: string; password: string; ondone: () => void } = $props();
</script>

<ShownOnce {ondone}>
  <p>Pass these on to {username}, who can change the password in Settings, under Security.</p>
  <Copyable label="Address" value={address} />
  <Copyable label="User name" value={username} />
  <Copyable label="Password, shown only now" value={password} />
</ShownOnce>
