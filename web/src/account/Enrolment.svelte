<script lang="ts">
  import { type Answer, call } from '../api/client.ts';
  import Copyable from '../ui/Copyable.svelte';
  import Form from '../ui/Form.svelte';
  import { takeFocus } from '../ui/focus.ts';
  import QrCode from '../ui/QrCode.svelte';

  type Props = Answer<'POST /api/me/two-factor'> & {
    onconfirm: (answer: Answer<'POST /api/me/two-factor/confirm'>) => unknown;
    oncancel: () => void;
  };
  const { secret, uri, onconfirm, oncancel }: Props = $props();
  let code = $state('');

  const confirm = () => call('POST /api/me/two-factor/confirm', { body: { code } }).then(onconfirm);
</script>

<div class="enrolment">
  <QrCode text={uri} label="The secret, as a QR code" />
  <div class="stack">
    <p tabindex="-1" {@attach takeFocus}>
      Scan this with an authenticator app, or <a href={uri}>open it in one</a> on this device.
    </p>
    <Copyable label="Or give it this secret" value={secret} wraps />
    <Form label="Confirm" onsubmit={confirm}>
      <label
        >The code that it shows
        <input
          name="code"
          bind:value={code}
          inputmode="numeric"
          autocomplete="one-time-code"
          maxlength="40"
          required
        ></label
      >
      {#snippet more()}
        <button type="button" onclick={oncancel}>Cancel</button>
      {/snippet}
    </Form>
  </div>
</div>

<style>
  .enrolment {
    display: flex;
    flex-wrap: wrap;
    gap: 1rem 1.5rem;
    align-items: start;
    justify-content: center;
  }
  .stack {
    flex: 1 1 18rem;
  }
  p {
    outline: none;
  }
</style>
