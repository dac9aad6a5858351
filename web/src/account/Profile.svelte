<script lang="ts">
  import { call } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import { session } from '../api/session.svelte.ts';
  import { dotted, formatDay } from '../format.ts';
  import { address } from '../route.svelte.ts';
  import Copyable from '../ui/Copyable.svelte';
  import Form from '../ui/Form.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import { attempt, openDialog, toast } from '../ui/overlays.svelte.ts';
  import Panel from '../ui/Panel.svelte';
  import Avatar from './Avatar.svelte';
  import CropDialog from './CropDialog.svelte';
  import { nameOf } from './names.ts';
  import Usage from './Usage.svelte';

  const usage = new Resource(() => call('GET /api/me/usage'));
  let displayName = $state(session.user?.displayName ?? '');
  let picker = $state<HTMLInputElement>();

  async function crop(field: HTMLInputElement) {
    const [file] = field.files ?? [];
    // Or choosing the same file again would be no change.
    field.value = '';
    if (!file) return;
    const photo = await createImageBitmap(file).catch(() => undefined);
    if (photo) openDialog('Your picture', CropDialog, { photo });
    else toast(`${file.name} is no picture that this browser can read.`);
  }

  const removePicture = () => attempt(() => call('DELETE /api/me/avatar').then(session.refresh));
  const rename = () => call('PATCH /api/me', { body: { displayName } }).then(session.refresh);
</script>

{#if session.user}
  {@const { user } = session}
  <section class="panel stack" aria-label="Profile">
    <div class="row who">
      <Avatar {user} width={4.5} />
      <div class="fill">
        <h2>{nameOf(user)}</h2>
        <p class="muted small">
          {dotted(
            user.displayName && user.username,
            session.isAdmin && 'Admin',
            user.email,
            `here since ${formatDay(user.createdAt)}`,
          )}
        </p>
      </div>
      <div class="row">
        <button type="button" onclick={() => picker?.click()}>Choose a picture</button>
        {#if user.avatarId}
          <button type="button" onclick={removePicture}>Remove it</button>
        {/if}
      </div>
      <input
        bind:this={picker}
        type="file"
        accept="image/*"
        hidden
        onchange={({ currentTarget }) => crop(currentTarget)}
      >
    </div>
    <Form label="Save the name" onsubmit={rename} ondone={() => toast('Saved')}>
      <label
        >Display name
        <input
          name="displayName"
          bind:value={displayName}
          placeholder={user.username}
          maxlength="100"
          autocomplete="name"
        ></label
      >
    </Form>
  </section>
{/if}
<Loaded of={usage}>
  {#snippet children(held)}
    <Usage usage={held} />
  {/snippet}
</Loaded>
<Panel title="Backing up and moving">
  <p class="small">
    <code>tapeloft export</code> writes all that you have into a folder, and an admin's
    <code>tapeloft restore</code> brings it back, here or on another server.
    <code>docs/backup.md</code> says how.
  </p>
  <Copyable
    label="In a checkout of Tapeloft"
    value="npm run tapeloft -- login --url {address} && npm run tapeloft -- export FOLDER"
  />
</Panel>

<style>
  .who {
    gap: 1rem;
  }
  .fill {
    flex-basis: 11rem;
  }
</style>
