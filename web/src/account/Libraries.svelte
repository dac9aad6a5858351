<script lang="ts">
  import { LogOut, UserRoundMinus } from 'lucide';
  import { call } from '../api/client.ts';
  import { noteChange, Resource } from '../api/resource.svelte.ts';
  import { count, dotted, formatDay } from '../format.ts';
  import { libraries } from '../library/libraries.svelte.ts';
  import { linkTo } from '../route.svelte.ts';
  import Form from '../ui/Form.svelte';
  import IconButton from '../ui/IconButton.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import { ask } from '../ui/overlays.svelte.ts';
  import Panel from '../ui/Panel.svelte';
  import Avatar from './Avatar.svelte';
  import { type Named, nameOf } from './names.ts';

  const grants = new Resource(async () => {
    const [readers, readable] = await Promise.all([call('GET /api/grants'), libraries.read()]);
    return { readers: readers.items, granted: readable.filter(({ own }) => !own) };
  });
  let username = $state('');

  async function grant() {
    await call('POST /api/grants', { body: { username } });
    username = '';
    noteChange();
  }

  const takeBack = (reader: Named & { id: string }) =>
    ask({
      title: `Take your library back from ${nameOf(reader)}?`,
      text: 'Your music leaves their lists and playlists. What they have downloaded stays with them.',
      label: 'Take it back',
      act: () => call('DELETE /api/grants/{id}', { params: reader }).then(noteChange),
    });

  const leave = (library: Named & { id: string }) =>
    ask({
      title: `Leave the library of ${library.username}?`,
      text: 'Its music leaves your lists and playlists. If it is granted again, your stars and plays come back with it.',
      label: 'Leave it',
      act: () => call('DELETE /api/libraries/{id}', { params: library }).then(noteChange),
    });
</script>

<Loaded of={grants}>
  {#snippet children({ readers, granted })}
    <Panel
      title="Your library"
      about="A reader can play and download your music, and change none of it. Your episodes, playlists and plays stay private."
    >
      {#if readers.length > 0}
        <ul class="list" aria-label="Readers">
          {#each readers as reader (reader.id)}
            <li>
              <Avatar user={reader} />
              <div class="fill">
                <b class="clipped">{nameOf(reader)}</b>
                <p class="muted small">
                  {dotted(reader.displayName && reader.username, `since ${formatDay(reader.createdAt)}`)}
                </p>
              </div>
              <IconButton
                icon={UserRoundMinus}
                label="Take it back from {reader.username}"
                onclick={() => takeBack(reader)}
              />
            </li>
          {/each}
        </ul>
      {/if}
      <Form label="Grant my library" onsubmit={grant}>
        <label
          >User name
          <input
            name="username"
            bind:value={username}
            autocomplete="off"
            autocapitalize="none"
            maxlength="64"
            required
          ></label
        >
      </Form>
    </Panel>
    <Panel
      title="Granted to you"
      about={granted.length > 0
        ? 'Their music is in your lists and your search, and takes none of your storage.'
        : 'Nobody has granted you a library yet.'}
    >
      {#if granted.length > 0}
        <ul class="list">
          {#each granted as library (library.id)}
            <li>
              <Avatar user={library} />
              <a class="fill plain-link" href={linkTo('/library/albums', { libraryId: library.id })}>
                <b class="clipped">{library.username}</b>
                <span class="muted small">{count(library.trackCount, 'track')}</span>
              </a>
              <IconButton
                icon={LogOut}
                label="Leave the library of {library.username}"
                onclick={() => leave(library)}
              />
            </li>
          {/each}
        </ul>
      {/if}
    </Panel>
  {/snippet}
</Loaded>

<style>
  b {
    font-weight: 580;
  }
</style>
