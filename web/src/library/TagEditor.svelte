<script lang="ts">
  // For one track, or for what the tracks of an album have in common. Only what is changed is written.
  import { live } from '../activity/live.svelte.ts';
  import { upload } from '../add/upload.ts';
  import { type Answer, type Body, call } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import type { Track } from '../api/types.ts';
  import { route } from '../route.svelte.ts';
  import Fields from '../ui/Fields.svelte';
  import Form from '../ui/Form.svelte';
  import { changesIn, type Field } from '../ui/fields.ts';
  import Loaded from '../ui/Loaded.svelte';
  import { toast } from '../ui/overlays.svelte.ts';

  type Edit = Body<'PATCH /api/items/{id}'>;
  type Item = Answer<'GET /api/items/{id}'>;

  const { tracks, close }: { tracks: Track[]; close: () => void } = $props();

  const ofAlbum: Field<keyof Edit>[] = [
    { name: 'album', label: 'Album' },
    { name: 'albumArtist', label: 'Album artist' },
    { name: 'date', label: 'Year or date', placeholder: '1998' },
    { name: 'genres', label: 'Genres', kind: 'list', placeholder: 'Jazz, Soul' },
    { name: 'compilation', label: 'A compilation', kind: 'flag' },
  ];
  const ofTrack: Field<keyof Edit>[] = [
    { name: 'title', label: 'Title' },
    { name: 'artist', label: 'Artist' },
    { name: 'track', label: 'Track number', kind: 'number' },
    { name: 'disc', label: 'Disc number', kind: 'number' },
    ...ofAlbum,
    { name: 'bpm', label: 'Beats a minute', kind: 'number' },
    { name: 'comment', label: 'Comment', isWide: true },
    {
      name: 'lyrics',
      label: 'Lyrics',
      kind: 'paragraph',
      hint: 'A line that begins with a time such as [01:12.50] is followed as it plays.',
    },
  ];

  let first: Partial<Item> | undefined;
  let values = $state.raw<Partial<Item>>({});
  let pictures = $state<FileList>();
  let dropsCover = $state(false);
  const item = new Resource(async () => {
    first ??= values = await readCommon();
    return first;
  });

  /** A tag on which the tracks differ is shown empty, so that whatever is typed there reaches them all. */
  async function readCommon(): Promise<Partial<Item>> {
    const [one, ...others] = await Promise.all(tracks.map((params) => call('GET /api/items/{id}', { params })));
    const agrees = ([name, value]: [string, unknown]) =>
      others.every((other) => String(Reflect.get(other, name)) === String(value));
    return Object.fromEntries(Object.entries(one ?? {}).filter(agrees));
  }

  async function save(before: Partial<Item>) {
    const tags = changesIn(before, values, (old) => (Array.isArray(old) ? [] : typeof old === 'number' ? 0 : ''));
    const picture = pictures?.[0];
    const cover = picture ? await upload(picture) : dropsCover ? null : undefined;
    if (Object.keys(tags).length === 0 && cover === undefined) return;
    const jobs = [];
    for (const params of tracks)
      jobs.push(live.learn(await call('PATCH /api/items/{id}', { params, body: { ...tags, cover } })));
    const ended = await Promise.all(jobs.map((job) => live.ended(job)));
    await followAlbum();
    const failed = ended.map(live.learn).find(({ status }) => status !== 'completed');
    if (failed) throw new Error(`${failed.title}: ${failed.message}`);
    toast('Saved');
  }

  /** An album's id follows from its name, so the screen behind may have to move with its tracks. */
  async function followAlbum() {
    const [track] = tracks;
    if (!track || route.path !== `/album/${track.albumId}`) return;
    const { items } = await call('GET /api/tracks', { query: { albumId: track.albumId, limit: 1 } });
    if (items.length === 0)
      location.replace(`#/album/${(await call('GET /api/tracks/{id}', { params: track })).albumId}`);
  }
</script>

<Loaded of={item}>
  {#snippet children(before)}
    <Form label="Save" onsubmit={() => save(before)} ondone={close}>
      <Fields fields={tracks.length > 1 ? ofAlbum : ofTrack} bind:values />
      <label>New cover <input type="file" accept="image/jpeg,image/png,image/webp" bind:files={pictures}></label>
      {#if tracks.some(({ coverId }) => coverId)}
        <label><input type="checkbox" bind:checked={dropsCover}>Take the cover away</label>
      {/if}
    </Form>
  {/snippet}
</Loaded>
