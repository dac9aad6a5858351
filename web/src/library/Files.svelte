<script lang="ts">
  import { Download, Ellipsis, File, FileMusic, Folder, FolderPen, FolderPlus, Play, Rss } from 'lucide';
  import { live } from '../activity/live.svelte.ts';
  import { type Answer, all, call, urlOf } from '../api/client.ts';
  import { noteChange, Resource } from '../api/resource.svelte.ts';
  import { formatBytes } from '../format.ts';
  import { player } from '../player/player.svelte.ts';
  import { linkTo, route } from '../route.svelte.ts';
  import Empty from '../ui/Empty.svelte';
  import Icon from '../ui/Icon.svelte';
  import IconButton from '../ui/IconButton.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import { ask, attempt, openMenu } from '../ui/overlays.svelte.ts';
  import Virtual from '../ui/Virtual.svelte';
  import { deleteItem, save, zipItem } from './menus.ts';
  import Trail from './Trail.svelte';

  type Entry = Answer<'GET /api/files'>['items'][number];

  const path = route.query.get('path') ?? '';
  const names = path.split('/').filter(Boolean);
  const entries = new Resource(() => all((query) => call('GET /api/files', { query: { ...query, path } })));
  const linkOf = (path: string) => linkTo('/library/files', { path });
  const zipOf = (path: string) => zipItem(() => call('POST /api/archives', { body: { paths: [path] } }));
  const download = ({ path }: Entry) => save(urlOf('GET /api/files/download', { query: { path } }));

  async function play({ path, itemId }: Entry) {
    const tracks = itemId
      ? [await call('GET /api/tracks/{id}', { params: { id: itemId } })]
      : (await call('GET /api/tracks', { query: { path, sort: 'path', limit: 500 } })).items;
    player.play(tracks);
  }

  /** A large folder is left to a job, at whose end the list is read again. */
  function follow(answer: Answer<'POST /api/files/move' | 'DELETE /api/files'>) {
    if (answer && 'status' in answer) live.learn(answer);
    noteChange();
  }

  const makeFolder = () =>
    ask({
      title: 'New folder',
      label: 'Make it',
      field: { label: 'Name' },
      act: (name) => call('POST /api/folders', { body: { path: [...names, name].join('/') } }).then(noteChange),
    });

  function showMenu(event: MouseEvent, entry: Entry) {
    const { name, path, isDir } = entry;
    const move = (to: string) => call('POST /api/files/move', { body: { from: path, to } }).then(follow);
    const publish = async () =>
      route.go(`/subscription/${(await call('POST /api/subscriptions', { body: { folder: path } })).id}`);
    openMenu(event, name, [
      (isDir || entry.itemId) && { label: 'Play', icon: Play, act: () => play(entry) },
      isDir ? zipOf(path) : { label: 'Download', icon: Download, act: () => download(entry) },
      {
        label: 'Move or rename',
        icon: FolderPen,
        act: () => ask({ title: `Move ${name}`, label: 'Move', field: { label: 'New path', value: path }, act: move }),
      },
      isDir && { label: 'Make a podcast feed of it', icon: Rss, act: publish },
      deleteItem(name, isDir ? 'All that is in it is deleted for good.' : 'The file is deleted for good.', () =>
        call('DELETE /api/files', { query: { path } }).then(follow),
      ),
    ]);
  }
</script>

<div class="row">
  <Trail {path} {linkOf} />
  <IconButton icon={FolderPlus} label="New folder" onclick={makeFolder} />
  <IconButton icon={Download} label="Download this folder as a ZIP" onclick={() => attempt(zipOf(path).act)} />
</div>
<Loaded of={entries}>
  {#snippet children(found)}
    {#if found.length === 0}
      <Empty icon={Folder} title="This folder is empty" />
    {/if}
    <Virtual label="Files" count={found.length} height={49}>
      {#snippet cell(index)}
        {@const entry = found[index]}
        {#if entry}
          <div class="entry">
            <span class:folder={entry.isDir} class="kind muted"
              ><Icon of={entry.isDir ? Folder : entry.itemId ? FileMusic : File} size={20} /></span
            >
            {#if entry.isDir}
              <a class="fill clipped plain-link" href={linkOf(entry.path)}>{entry.name}</a>
            {:else}
              <button
                type="button"
                class="bare"
                onclick={() => attempt(() => (entry.itemId ? play(entry) : download(entry)))}
              >
                <span class="clipped">{entry.name}</span>
              </button>
              <span class="muted small figure">{formatBytes(entry.size ?? 0)}</span>
            {/if}
            <IconButton icon={Ellipsis} label="More for {entry.name}" onclick={(event) => showMenu(event, entry)} />
          </div>
        {/if}
      {/snippet}
    </Virtual>
  {/snippet}
</Loaded>

<style>
  .entry {
    display: flex;
    gap: 0.8rem;
    align-items: center;
    height: 49px;
    border-top: 1px solid var(--line);
  }
  .entry a {
    line-height: 2.5rem;
  }
  .kind {
    display: grid;
  }
  .folder {
    color: var(--accent-text);
  }
</style>
