<script lang="ts">
  import { Share2, Trash2 } from 'lucide';
  import { all, call } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import { count, dotted, formatMoment } from '../format.ts';
  import Copyable from '../ui/Copyable.svelte';
  import Empty from '../ui/Empty.svelte';
  import IconButton from '../ui/IconButton.svelte';
  import Loaded from '../ui/Loaded.svelte';
  import { deleteItem } from './menus.ts';

  const shares = new Resource(() => all((query) => call('GET /api/shares', { query })));
  const endOf = (time: string) => `${Date.parse(time) < Date.now() ? 'ended' : 'ends'} ${formatMoment(time)}`;
</script>

<Loaded of={shares}>
  {#snippet children(found)}
    <div class="stack narrow">
      {#each found as { id, url, description = 'Untitled', trackCount, visitCount, expiresAt } (id)}
        {@const remove = deleteItem('this share', 'Its link stops working. The tracks stay.', () =>
          call('DELETE /api/shares/{id}', { params: { id } }),
        )}
        <div class="panel stack">
          <div class="row">
            <div class="fill">
              <h2><a class="plain-link" href={url} target="_blank" rel="noreferrer">{description}</a></h2>
              <p class="muted small">
                {dotted(count(trackCount, 'track'), count(visitCount, 'visit'), expiresAt && endOf(expiresAt))}
              </p>
            </div>
            <IconButton icon={Trash2} label="End the share {description}" onclick={remove.act} />
          </div>
          <Copyable label="Link" value={url} />
        </div>
      {:else}
        <Empty
          icon={Share2}
          title="Nothing is shared"
          hint="Choose “Share” in the menu of a track, an album or a playlist. Anyone with the link can then play it."
        />
      {/each}
    </div>
  {/snippet}
</Loaded>
