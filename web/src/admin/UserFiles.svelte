<script lang="ts">
  import { Download, File, FileMusic, Folder, Trash2 } from 'lucide';
  import { call, urlOf } from '../api/client.ts';
  import { Pages } from '../api/pages.svelte.ts';
  import { formatBytes } from '../format.ts';
  import { deleteItem, save } from '../library/menus.ts';
  import Trail from '../library/Trail.svelte';
  import { linkTo } from '../route.svelte.ts';
  import Icon from '../ui/Icon.svelte';
  import IconButton from '../ui/IconButton.svelte';
  import { toast } from '../ui/overlays.svelte.ts';
  import PagedList from './PagedList.svelte';

  const { userId, path: folder }: { userId: string; path: string } = $props();
  const params = $derived({ userId });
  const pages = new Pages((paging) =>
    call('GET /api/admin/users/{userId}/files', { params, query: { ...paging, path: folder } }),
  );
  const linkOf = (path: string) => linkTo(`/user/${userId}`, { part: 'files', path });
  const download = (path: string) =>
    save(urlOf('GET /api/admin/users/{userId}/files/download', { params, query: { path } }));

  async function remove(path: string) {
    const job = await call('DELETE /api/admin/users/{userId}/files', { params, query: { path } });
    if (job) toast('This takes a while. It is among their jobs.');
  }
</script>

<Trail path={folder} {linkOf} />
<PagedList label="Files" {pages} empty={{ title: 'This folder is empty', icon: Folder }}>
  {#snippet row({ name, path, isDir, itemId, size = 0 })}
    {@const loss = isDir ? 'All that is in it is deleted for good.' : 'The file is deleted for good.'}
    <span class="kind muted" class:folder={isDir}
      ><Icon of={isDir ? Folder : itemId ? FileMusic : File} size={20} /></span
    >
    {#if isDir}
      <a class="fill clipped plain-link" href={linkOf(path)}>{name}</a>
    {:else}
      <span class="fill clipped">{name}</span>
      <span class="muted small figure">{formatBytes(size)}</span>
      <IconButton icon={Download} label="Download {name}" onclick={() => download(path)} />
    {/if}
    <IconButton icon={Trash2} label="Delete {name}" onclick={deleteItem(name, loss, () => remove(path)).act} />
  {/snippet}
</PagedList>

<style>
  a {
    line-height: 2.5rem;
  }
  .kind {
    display: grid;
  }
  .folder {
    color: var(--accent-text);
  }
</style>
