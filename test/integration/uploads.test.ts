import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { newId } from '../../shared/ids.ts';
import { newJob } from '../../shared/jobs/job.ts';
import { openJobs } from '../../shared/jobs/store.ts';
import { embeddable } from '../../shared/media/cover.ts';
import { formats } from '../../shared/media/formats.ts';
import { writeTags } from '../../shared/media/write-tags.ts';
import { day } from '../../shared/time.ts';
import { contentOf } from '../support/client.ts';
import { inspect, made, picture, recording, soundHash, toFile } from '../support/media.ts';
import { sampleOf, slow } from '../support/tiers.ts';
import { until } from '../support/until.ts';
import { startWorld } from '../support/world.ts';

const { stack, site } = await startWorld({ TAPELOFT_ANALYSIS: 'all' });
const put = ({ url, offset, size }, bytes) =>
  fetch(url, { method: 'PUT', body: bytes.subarray(offset, offset + size) });
const cover = await picture('600x600', 'jpg');

describe('an upload', () => {
  slow('of a large file goes on with the parts that are missing', async () => {
    const user = await stack.newUser();
    const bytes = await recording('wav', { seconds: 200, noise: true });
    const offer = async () => (await user.post('/api/uploads', { files: [contentOf(bytes)] })).files[0];
    const finish = async () =>
      user.ended(await user.post('/api/imports', { files: [{ path: 'Large.wav', ...contentOf(bytes) }] }));
    const { parts } = await offer();
    expect(parts).toHaveLength(3);

    await put(parts[1], bytes);
    expect(await finish()).toMatchObject({ status: 'failed', reason: 'not_found', problems: [{ path: 'Large.wav' }] });
    const rest = (await offer()).parts;
    expect(rest.map(({ offset }) => offset)).toEqual([parts[0].offset, parts[2].offset]);
    for (const part of rest) await put(part, bytes);

    const { itemIds } = await finish();
    expect((await user.fileBytes('Large.wav')).equals(bytes)).toBe(true);
    expect(await offer()).toMatchObject({ itemId: itemIds[0], parts: [] });
    expect(await stack.objects(['uploads'])).toEqual([]);
  });

  it('takes neither more bytes nor other bytes than were announced', async () => {
    const user = await stack.newUser();
    const bytes = await recording('mp3');
    const [part] = (await user.post('/api/uploads', { files: [contentOf(bytes)] })).files[0].parts;
    expect((await fetch(part.url, { method: 'PUT', body: Buffer.concat([bytes, bytes]) })).status).toBe(403);

    await put(part, Buffer.from(bytes).fill(0, 100, 200));
    const job = await user.ended(await user.post('/api/imports', { files: [{ path: 'a.mp3', ...contentOf(bytes) }] }));
    expect([job.reason, await user.items()]).toEqual(['corrupt', []]);
  });

  slow("is not wanted for bytes that a link has brought, but is for another user's", async () => {
    const bytes = await recording('mp3', { tags: { title: 'Linked' } });
    const { item } = await stack.admin.fetched(site.file('/linked.mp3', bytes));
    const heldBy = async (user) => (await user.post('/api/uploads', { files: [contentOf(bytes)] })).files[0].itemId;
    expect([await heldBy(stack.admin), await heldBy(await stack.newUser())]).toEqual([item.id, undefined]);
  });
});

describe('an import', () => {
  it('reports by name what cannot be read, and takes the rest, twins once', async () => {
    const user = await stack.newUser();
    const [good, wav] = [await recording('mp3'), await recording('wav')];
    const job = await user.import({
      'junk.mp3': Buffer.from('not audio'),
      'good.mp3': good,
      'twin.mp3': good,
      'empty.flac': Buffer.alloc(0),
      'half.wav': wav.subarray(0, wav.length / 2),
      'misnamed.mp3': await recording('flac'),
    });
    expect(job.status).toBe('partial');
    expect(job.problems.map(({ path }) => path).sort()).toEqual(['empty.flac', 'half.wav', 'junk.mp3']);
    expect((await user.items()).map(({ path }) => path).sort()).toEqual([
      expect.stringMatching(/good|misnamed/),
      expect.stringMatching(/misnamed.flac|twin/),
    ]);
  });

  slow('keeps no lyrics of a twin that came second', async () => {
    const user = await stack.newUser();
    const bytes = await recording('mp3', { tags: { title: 'Twin' } });
    const before = await stack.objects();
    // Tracks that share a cover go one by one.
    await user.import({ 'a.mp3': bytes, 'b.mp3': bytes, 'b.lrc': Buffer.from('[00:01.00]la'), 'cover.jpg': cover });
    expect((await user.files()).map(({ name }) => name)).toEqual(['a.mp3', 'cover.jpg']);
    expect(await stack.objects()).toHaveLength(before.length + 2);
  });

  it('does not bring back, in its second attempt, what was deleted after the first', async () => {
    const user = await stack.newUser();
    const bytes = await recording('mp3', { seconds: 1, tags: { title: 'Gone for good' } });
    const work = { kind: 'import', files: [{ path: 'gone.mp3', ...contentOf(bytes) }] };
    const job = { ...newJob({ ownerId: user.id, id: newId(), work }, Date.now()), attempt: 1 };
    const [itemId] = (await user.import({ 'gone.mp3': bytes })).itemIds;
    await user.request('DELETE', `/api/items/${itemId}`);
    await user.upload([bytes]);

    await openJobs(stack.table(), day).create(job);
    await stack.sendMessage('jobs', { v: 1, ownerId: user.id, id: job.id });
    expect((await user.ended(job)).problems).toMatchObject([{ message: expect.stringContaining('was deleted') }]);
    expect((await user.import({ 'gone.mp3': bytes })).itemIds).toEqual([itemId]);
  });

  it('names an untagged file from its path, and gives it the cover and lyrics beside it', async () => {
    const user = await stack.newUser();
    const { itemIds } = await user.import({
      'Artist/Album/CD 2/03 - Song.mp3': await recording('mp3'),
      'Artist/Album/CD 2/03 - SONG.lrc': Buffer.from('\ufeff[offset:500]\r\n[00:02.00][00:01.00]Grüße\r\n', 'utf16le'),
      'Artist/Album/CD 2/99 Balloons.mp3': await recording('mp3', { seconds: 3 }),
      'Artist/Album/CD 2/cover.jpg': cover,
    });
    const tracks = await user.list('/api/tracks');
    expect(tracks).toMatchObject([
      { title: '99 Balloons' },
      { title: 'Song', artist: 'Artist', album: 'Album', track: 3, disc: 2, coverId: tracks[0].coverId },
    ]);
    expect((await user.get(`/api/tracks/${itemIds[0]}/lyrics`)).lines).toEqual([
      { start: 0.5, text: 'Grüße' },
      { start: 1.5, text: 'Grüße' },
    ]);
    expect(await user.files('Artist/Album/CD 2')).toHaveLength(4);

    const art = await until(() => user.bytesAt(`/api/art/${tracks[0].albumId}?size=100`).catch(() => undefined));
    expect((await inspect(art)).video.width).toBe(160);
    await user.delete('/api/files?path=Artist');
    await expect
      .poll(async () => (await stack.objects(['art'])).filter((key) => key.includes(tracks[0].coverId)))
      .toEqual([]);
  });
});

describe("a folder's cover", () => {
  const track = (title) => recording('mp3', { seconds: 0.2, tags: { title } });
  const namesIn = async (user, folder) => (await user.files(folder)).map(({ name }) => name);
  const artOf = (user, id) => until(() => user.bytesAt(`/api/art/${id}`).catch(() => undefined));

  slow('serves its discs, and stays while any of its tracks does', async () => {
    const user = await stack.newUser();
    const [first, second, third] = await Promise.all(['1', '2', '3'].map(track));
    const files = { 'A/CD 1/1.mp3': first, 'A/CD 2/2.mp3': second, 'A/CD 2/3.mp3': third, 'A/cover.jpg': cover };
    const { itemIds } = await user.import(files);
    expect((await inspect(await artOf(user, itemIds[2]))).video.width).toBe(600);
    const objects = await stack.objects();

    await user.delete(`/api/items/${itemIds[0]}`);
    await user.post('/api/files/move', { from: 'A/CD 2/2.mp3', to: 'B/2.mp3' });
    await user.delete('/api/files?path=B');
    await expect.poll(() => stack.objects()).toHaveLength(objects.length - 2);
    expect((await user.fileBytes('A/cover.jpg')).equals(cover)).toBe(true);

    await user.delete(`/api/items/${itemIds[2]}`);
    expect(await namesIn(user)).toEqual([]);
    await expect.poll(() => stack.objects()).toHaveLength(objects.length - 4);
  });

  slow('is stored once, and beside another picture of its name', async () => {
    const user = await stack.newUser();
    await user.import({ 'a.mp3': await track('a'), 'cover.jpg': cover });
    await user.import({ 'b.mp3': await track('b'), 'cover.jpg': cover });
    const other = { 'c.mp3': await track('c'), 'd.mp3': await track('d'), 'cover.jpg': await picture('90x90', 'jpg') };
    const { itemIds } = await user.import(other);
    expect((await namesIn(user)).filter((name) => name.endsWith('.jpg')).sort()).toEqual([
      'cover (2).jpg',
      'cover.jpg',
    ]);
    expect((await inspect(await artOf(user, itemIds[1]))).video.width).toBe(90);
  });
});

slow('takes bare AAC as it is', async () => {
  const user = await stack.newUser();
  const bytes = await made('aac', ['-f', 'lavfi', '-i', 'sine=d=3']);
  await user.import({ 'bare.aac': bytes });
  expect(await user.items()).toMatchObject([{ mimeType: 'audio/aac', duration: expect.closeTo(3, 0) }]);
  expect((await user.fileBytes('bare.aac')).equals(bytes)).toBe(true);
});

describe('the analysis', async () => {
  const user = await stack.newUser();
  // A 1 kHz tone at -20 dBFS in both channels is -20 LUFS by definition, and so wants 2 dB.
  const tone = (args = []) =>
    made('flac', ['-f', 'lavfi', '-i', "aevalsrc='0.1*sin(2*PI*1000*t)*lt(t,20)':d=40:c=stereo", ...args]);
  const noise = await recording('flac', { seconds: 20, noise: true });
  const {
    itemIds: [plain, tagged, damaged],
  } = await user.import({
    'plain.flac': await tone(),
    'tagged.flac': await tone(['-metadata', 'REPLAYGAIN_TRACK_GAIN=-7 dB']),
    'damaged.flac': noise.subarray(0, noise.length / 2),
  });
  const waveformOf = (id) => until(() => user.get(`/api/tracks/${id}/waveform`).catch(() => undefined));

  it('draws the waveform, and measures loudness where the tags have none', async () => {
    const { peaks } = await waveformOf(plain);
    expect([peaks.length, peaks[100] > 20, peaks[400]]).toEqual([500, true, 0]);
    expect((await user.get(`/api/tracks/${plain}`)).replayGain).toEqual({
      trackGain: expect.closeTo(2, 0.5),
      trackPeak: expect.closeTo(0.1),
    });
    await waveformOf(tagged);
    expect((await user.get(`/api/tracks/${tagged}`)).replayGain).toEqual({ trackGain: -7 });
  });

  it('finds damage that the headers do not show, and stays out of the list of jobs', async () => {
    await waveformOf(damaged);
    expect(await user.list('/api/tracks?damaged=true')).toMatchObject([
      { id: damaged, damage: expect.stringContaining('of 20.0 seconds') },
    ]);
    expect((await user.list('/api/jobs')).map(({ kind }) => kind)).toEqual(['import']);
  });
});

describe('an edit', () => {
  slow('leaves whole what the item holds only a part of, and the pictures behind the cover', async () => {
    const user = await stack.newUser();
    const album = 'long '.repeat(200).trim();
    const back = await picture('30x30', 'jpg');
    const path = await toFile(await recording('flac', { tags: { title: 'Old', album, BPM: '127.5' } }));
    await writeTags(path, formats.flac, { tags: {}, pictures: [cover, back].map(embeddable) });
    const [id] = (await user.import({ 'song.flac': readFileSync(path) })).itemIds;
    const front = await picture('50x50', 'jpg');
    await user.ended(await user.patch(`/api/items/${id}`, { title: 'New', cover: (await user.upload([front]))[0] }));

    const after = await user.bytesAt(`/api/items/${id}/download`);
    const { tags } = await inspect(after);
    expect([tags.title, tags.album, after.includes('BPM=127.5')]).toEqual(['New', album, true]);
    expect(tags.picture.map(({ data }) => Buffer.from(data))).toEqual([front, back]);
  });

  it.each(sampleOf(['mp3', 'flac', 'm4a', 'opus'], 4))(
    'is written into a %s file, whose sound stays',
    async (extension) => {
      const user = await stack.newUser();
      const before = await recording(extension, {
        tags: { title: 'Old', artist: 'Old', album: 'Gone', genre: 'Kept', track: '5' },
      });
      const [id] = (await user.import({ [`song.${extension}`]: before })).itemIds;
      await user.patch(`/api/marks/${id}`, { starred: true });
      const [uploaded] = await user.upload([cover]);
      const edit = async (body) => {
        expect((await user.ended(await user.patch(`/api/items/${id}`, body))).status).toBe('completed');
        return user.bytesAt(`/api/items/${id}/download`);
      };

      const after = await edit({
        title: 'Neu 新',
        artists: ['X', 'Y'],
        album: '',
        track: 0,
        lyrics: 'la',
        cover: uploaded,
      });
      const { tags } = await inspect(after);
      expect(tags).toMatchObject({
        title: 'Neu 新',
        artists: ['X', 'Y'],
        genre: ['Kept'],
        track: { no: null },
        lyrics: [{ text: 'la' }],
      });
      expect([tags.album, Buffer.from(tags.picture[0].data).equals(cover)]).toEqual([undefined, true]);
      expect(await soundHash(after)).toBe(await soundHash(before));
      expect(await user.get(`/api/tracks/${id}`)).toMatchObject({
        title: 'Neu 新',
        artist: 'X, Y',
        size: after.length,
        starredAt: expect.any(String),
        coverId: expect.any(String),
      });

      expect((await inspect(await edit({ cover: null }))).tags).toMatchObject({
        title: 'Neu 新',
        lyrics: [{ text: 'la' }],
      });
      expect((await user.get(`/api/items/${id}`)).hasCover).toBe(false);
    },
  );

  slow('loses neither of two that run at once', async () => {
    const user = await stack.newUser();
    const [id] = (await user.import({ 'song.mp3': await recording('mp3') })).itemIds;
    const jobs = await Promise.all(
      [{ title: 'T' }, { album: 'A' }].map((body) => user.patch(`/api/items/${id}`, body)),
    );
    await Promise.all(jobs.map(user.ended));
    expect((await inspect(await user.fileBytes('song.mp3'))).tags).toMatchObject({ title: 'T', album: 'A' });
  });
});

describe('a converted stream', async () => {
  const user = await stack.newUser();
  const flac = await recording('flac', { seconds: 5, noise: true, tags: { title: 'Song' } });
  const [id] = (await user.import({ 'song.flac': flac })).itemIds;
  const stream = (query) => user.bytesAt(`/api/tracks/${id}/stream?${query}`);
  const converted = (query) => until(() => stream(query).then((bytes) => !bytes.equals(flac) && bytes));

  it.each(sampleOf(['mp3', 'aac', 'opus'], 3))('in %s is a whole file, made once however many ask', async (format) => {
    const before = await stack.objects(['renditions']);
    const [bytes, ...others] = await Promise.all(
      [64, 70, 64].map((bitrate) => converted(`format=${format}&maxBitrate=${bitrate}`)),
    );
    expect(await inspect(bytes)).toMatchObject({
      audio: { codec_name: format },
      duration: expect.closeTo(5, 0),
      tags: { title: 'Song' },
    });
    expect(others.every((other) => other.equals(bytes))).toBe(true);
    expect(await stack.objects(['renditions'])).toHaveLength(before.length + 1);
    const head = await user.request('HEAD', `/api/tracks/${id}/stream?format=${format}&maxBitrate=64`);
    expect(head.headers.get('content-length')).toBe(String(bytes.length));
  });

  it('gives way to the original when it cannot be ready in time, and is there for the next play', async () => {
    await stack.stop();
    await stack.start({ TAPELOFT_CONVERSION_WAIT_SECONDS: '0' });
    expect((await stream('format=mp3&maxBitrate=128')).equals(flac)).toBe(true);
    expect((await inspect(await converted('format=mp3&maxBitrate=128'))).audio.bit_rate).toBe('128000');
  });

  it('goes with its item', async () => {
    await user.delete(`/api/items/${id}`);
    await expect.poll(() => stack.objects(['renditions'])).toEqual([]);
  });
});
