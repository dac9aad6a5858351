<script lang="ts">
  import { openDialog } from '../ui/overlays.svelte.ts';
  import Panel from '../ui/Panel.svelte';
  import PasswordDialog from './PasswordDialog.svelte';
  import ProviderLink from './ProviderLink.svelte';
  import { providerProblem } from './provider-problem.ts';
  import TwoFactor from './TwoFactor.svelte';
</script>

{#if providerProblem()}
  <p class="panel bad" role="alert">{providerProblem()}</p>
{/if}
<Panel title="Password" about="Changing it signs you out everywhere else. API tokens and app passwords go on working.">
  {#snippet actions()}
    <button type="button" onclick={() => openDialog('Change your password', PasswordDialog, {})}>
      Change the password
    </button>
  {/snippet}
</Panel>
<TwoFactor />
<ProviderLink />
