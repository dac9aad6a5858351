<script lang="ts">
  import { type Answer, type Body, call } from '../api/client.ts';
  import { noteChange, Resource } from '../api/resource.svelte.ts';
  import { count, dotted } from '../format.ts';
  import Form from '../ui/Form.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import { ask, attempt } from '../ui/overlays.svelte.ts';
  import Panel from '../ui/Panel.svelte';

  type Wish = Body<'POST /api/scrobblers'>;
  const read = new Resource(() => Promise.all([call('GET /api/services'), call('GET /api/scrobblers')]));
  const names: Wish['service'][] = ['lastfm', 'listenbrainz'];
  let approval = $state.raw<Answer<'POST /api/scrobblers/approval'>>();

  async function link(body: Wish) {
    await call('POST /api/scrobblers', { body });
    approval = undefined;
    noteChange();
  }

  async function begin(service: Wish['service']) {
    if (service === 'lastfm') approval = await call('POST /api/scrobblers/approval');
    else
      ask({
        title: 'Link ListenBrainz',
        text: 'Your token is in your settings at listenbrainz.org.',
        label: 'Link it',
        field: { label: 'User token' },
        act: (token) => link({ service, token }),
      });
  }
</script>

<Loaded of={read}>
  {#snippet children([services, links])}
    {#each names as name (name)}
      {@const { title = name, enabled } = services.items.find((each) => each.name === name) ?? {}}
      {@const linked = links.items.find(({ service }) => service === name)}
      {@const state = linked
        ? dotted(`Linked to ${linked.account}`, linked.waiting > 0 && `${count(linked.waiting, 'play')} waiting`)
        : 'Send it what you play, from every app.'}
      <Panel {title} about={enabled ? state : 'An admin has to switch it on first.'}>
        {#snippet actions()}
          {#if enabled && (!linked || linked.problem)}
            <button type="button" onclick={() => attempt(() => begin(name))}>Link {title}</button>
          {/if}
          {#if linked}
            <button
              type="button"
              onclick={() => attempt(() => call('DELETE /api/scrobblers/{id}', { params: linked }).then(noteChange))}
            >
              Unlink {title}
            </button>
          {/if}
        {/snippet}
        {#if linked?.problem}
          <p class="bad small">{linked.problem}</p>
        {/if}
        {#if name === 'lastfm' && approval}
          {@const { url, token } = approval}
          <Form label="I have allowed it" onsubmit={() => link({ service: name, token })}>
            <p><a href={url} target="_blank" rel="noreferrer">Allow Tapeloft at Last.fm</a>, and come back here.</p>
          </Form>
        {/if}
      </Panel>
    {/each}
  {/snippet}
</Loaded>
