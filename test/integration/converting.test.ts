import { parseBuffer } from 'music-metadata';
import { describe, expect, it } from 'vitest';
import { id3Length } from '../../shared/media/id3.ts';
import { maxOggPageBytes, pageLength } from '../../shared/media/ogg.ts';
import {
  ffmpeg,
  inspect,
  made,
  movieInputs,
  packetHash,
  picture,
  recording,
  soundHash,
  toFile,
} from '../support/media.ts';
import { slow } from '../support/tiers.ts';
import { until } from '../support/until.ts';
import { startWorld } from '../support/world.ts';

const { stack, site } = await startWorld();
const user = stack.admin;
let links = 0;
const linkTo = (bytes, extension) => site.file(`/${++links}/Plain name.${extension}`, bytes);

const tags = {
  title: 'Über 日本 "x"; a=b',
  artist: 'AC/DC',
  album: 'Album',
  album_artist: 'A & B',
  track: '3/12',
  disc: '1/2',
  date: '2014-05-21',
  genre: 'Rock',
};
const chapters = [
  [0, 'One = 1; #a'],
  [1.6, 'Zwei 爱'],
];
const cover = await picture();
const taggedMp3 = await recording('mp3', {
  seconds: 3,
  tags,
  cover,
  chapters,
  args: ['-id3v2_version', '3', '-b:a', '256k'],
});

describe.each([
  ['mp3', 'mp3', 'audio/mpeg'],
  ['m4a', 'aac', 'audio/mp4'],
  ['opus', 'opus', 'audio/ogg'],
  ['flac', 'flac', 'audio/flac'],
])('converting to %s', (format, codec, mimeType) => {
  it('keeps tags, cover and chapters', async () => {
    const { item, bytes } = await user.fetched(linkTo(taggedMp3, 'mp3'), { format, bitrate: 96 });
    const file = await inspect(bytes);

    expect(file.audio.codec_name).toBe(codec);
    expect(file.chapters).toEqual(chapters);
    expect(file.cover).toMatchObject({ width: 640, height: 480 });
    expect(file.tags).toMatchObject({
      ...{
        title: tags.title,
        artists: ['AC/DC'],
        album: 'Album',
        albumartist: 'A & B',
        date: '2014-05-21',
        genre: ['Rock'],
      },
      ...{ track: { no: 3, of: 12 }, disk: { no: 1, of: 2 } },
    });
    expect(item).toMatchObject({
      title: tags.title,
      artist: 'AC/DC',
      artists: ['AC/DC'],
      track: 3,
      mimeType,
      size: bytes.length,
      hasCover: true,
    });
    expect(item.chapters).toEqual(chapters.map(([start, title]) => ({ start, title })));
    expect(item.path).toBe(`A & B/Album/03 - Über 日本 'x'; a=b.${format}`);
    expect(item.duration).toBeCloseTo(3, 0);
    expect(await soundHash(bytes)).toMatch(/^MD5=/);
  });

  it('carries over lyrics, several artists, ReplayGain and ids', async () => {
    const more = {
      ARTIST: 'A & B',
      ARTISTS: 'A',
      LYRICS: '[00:01.50]la la',
      REPLAYGAIN_TRACK_GAIN: '-3.25 dB',
      ISRC: 'DEA123456789',
      BPM: '120',
      COMPOSER: 'C',
      COMPILATION: '1',
    };
    const ids = { MUSICBRAINZ_TRACKID: 'recording-id', MUSICBRAINZ_ALBUMID: 'release-id' };
    const { bytes } = await user.fetched(linkTo(await recording('ogg', { tags: { ...more, ...ids } }), 'ogg'), {
      format,
    });
    const { common, native } = await parseBuffer(bytes);

    expect(common).toMatchObject({
      artist: 'A & B',
      artists: ['A'],
      isrc: ['DEA123456789'],
      bpm: 120,
      composer: ['C'],
      compilation: true,
    });
    expect(common).toMatchObject({ musicbrainz_recordingid: 'recording-id', musicbrainz_albumid: 'release-id' });
    expect(JSON.stringify(native)).toContain('-3.25 dB');
    expect(JSON.stringify(native)).toContain('[00:01.50]la la');
  });
});

describe('a codec that fits', () => {
  it('is stored byte for byte when the original is asked for', async () => {
    const untagged = await recording('flac');
    const { item, bytes } = await user.fetched(linkTo(untagged, 'flac'));
    expect(bytes.equals(untagged)).toBe(true);
    expect(item).toMatchObject({ title: 'Plain name', artists: [], path: 'Plain name/Plain name.flac' });
  });

  slow('is not encoded again for a bitrate that it is already below', async () => {
    const { bytes } = await user.fetched(linkTo(taggedMp3, 'mp3'), { format: 'mp3', bitrate: 320 });
    expect(bytes.equals(taggedMp3)).toBe(true);
  });

  slow('is encoded again to get below a bitrate', async () => {
    const { item } = await user.fetched(linkTo(taggedMp3, 'mp3'), { format: 'mp3', bitrate: 64 });
    expect(item.bitrate).toBe(64);
  });

  slow.each([
    ['webm', ['-c:a', 'libopus'], 'opus', 'opus'],
    ['webm', ['-c:a', 'libvorbis'], 'original', 'ogg'],
    ['mp4', [], 'original', 'm4a'],
    ['mkv', ['-c:a', 'ac3'], 'original', 'mka'],
  ])('is copied out of a %s video (%j) asked for as %s', async (extension, args, format, expected) => {
    const movie = await made(extension, [...movieInputs(), ...args]);
    const { item, bytes } = await user.fetched(linkTo(movie, extension), { format });
    expect(item).toMatchObject({ hasVideo: false, path: expect.stringMatching(`\\.${expected}$`) });
    expect(await packetHash(bytes)).toBe(await packetHash(movie));
  });
});

describe('mp4', () => {
  it('copies H.264, and puts the index first', async () => {
    const movie = await made('mkv', [
      ...movieInputs(),
      '-c:v',
      'libx264',
      '-c:a',
      'libvorbis',
      '-metadata',
      'title=Film',
    ]);
    const { item, bytes } = await user.fetched(linkTo(movie, 'mkv'), { format: 'mp4' });
    expect(item).toMatchObject({ title: 'Film', mimeType: 'video/mp4', hasVideo: true, codec: 'aac' });
    expect(await packetHash(bytes, 'v')).toBe(await packetHash(movie, 'v'));
    expect(bytes.indexOf('moov')).toBeLessThan(bytes.indexOf('mdat'));
  });

  slow('encodes a picture that players may not know', async () => {
    const { bytes } = await user.fetched(linkTo(await made('webm', [...movieInputs(), '-c:v', 'libvpx']), 'webm'), {
      format: 'mp4',
    });
    expect((await inspect(bytes)).video.codec_name).toBe('h264');
  });

  it('is whole where the picture changes only every ten seconds', async () => {
    const slides = await made('mkv', [
      '-f',
      'lavfi',
      '-i',
      'color=r=1/10:d=30',
      '-f',
      'lavfi',
      '-i',
      'sine=d=30',
      '-c:a',
      'aac',
      '-c:v',
      'libx264',
    ]);
    const { item } = await user.fetched(linkTo(slides, 'mkv'), { format: 'mp4' });
    expect(item).toMatchObject({ hasVideo: true, duration: expect.closeTo(30, 0) });
  });

  slow('is an M4A where there is no picture', async () => {
    const { item } = await user.fetched(linkTo(taggedMp3, 'mp3'), { format: 'mp4' });
    expect(item).toMatchObject({ mimeType: 'audio/mp4', hasVideo: false });
  });
});

slow.each(['mp3', 'opus', 'm4a'])('makes %s of surround sound at an odd sample rate', async (format) => {
  const surround = await made('flac', [
    '-f',
    'lavfi',
    '-i',
    'sine=440:d=1:r=96000',
    '-af',
    'aformat=channel_layouts=5.1(side)',
  ]);
  expect((await user.fetched(linkTo(surround, 'flac'), { format })).item.duration).toBeCloseTo(1, 0);
});

it("leaves an M4A file's list of chapters whole, which some players read in place of its chapter track", async () => {
  const { bytes } = await user.fetched(linkTo(taggedMp3, 'mp3'), { format: 'm4a' });
  const list = bytes.subarray(bytes.indexOf('chpl') + 'chpl'.length);
  const [count, firstTitle] = [list[8], String(list.subarray(18, 18 + list[17]))];
  expect([count, firstTitle]).toEqual([2, chapters[0][1]]);
});

it('keeps one cover in a FLAC file, in a picture block', async () => {
  const source = await recording('flac', { tags, cover });
  const { bytes } = await user.fetched(linkTo(source, 'flac'), { coverSize: 64 });
  const file = await inspect(bytes);
  expect([file.tags.picture.length, file.cover.width]).toEqual([1, 64]);
  expect(bytes.includes('METADATA_BLOCK_PICTURE')).toBe(false);
});

slow('numbers the pages of an Opus file in order, although its cover takes several', async () => {
  const large = await made('png', ['-f', 'lavfi', '-i', 'color=s=400x400,noise=alls=100', '-frames:v', '1']);
  const { bytes } = await user.fetched(linkTo(await recording('flac', { seconds: 5, cover: large }), 'flac'), {
    format: 'opus',
  });
  const numbers = [];
  for (let at = 0; at < bytes.length; at += pageLength(bytes.subarray(at))) numbers.push(bytes.readUInt32LE(at + 18));

  expect(large.length).toBeGreaterThan(2 * maxOggPageBytes);
  expect(numbers).toEqual([...numbers.keys()]);
  // ffmpeg drops a page whose checksum is wrong.
  expect((await ffmpeg('-i', await toFile(bytes), '-map', '0:a', '-f', 'null', '-')).stderr).toBe('');
  expect(Buffer.from((await inspect(bytes)).tags.picture[0].data).equals(large)).toBe(true);
});

slow('reads all tags of an MP3 that has padding behind them', async () => {
  const mp3 = await recording('mp3', { tags: { genre: 'Padded', track: '7' }, args: ['-write_xing', '0'] });
  const padded = Buffer.concat([mp3.subarray(0, id3Length(mp3)), Buffer.alloc(300), mp3.subarray(id3Length(mp3))]);
  expect((await user.fetched(linkTo(padded, 'mp3'), { format: 'opus' })).item).toMatchObject({
    genres: ['Padded'],
    track: 7,
  });
});

it('shrinks the cover, and saves it and the lyrics beside the track', async () => {
  const source = await recording('flac', { cover, tags: { title: 'Extras', LYRICS: '[00:00.50]hello' } });
  const { item, bytes } = await user.fetched(linkTo(source, 'flac'), {
    coverSize: 100,
    saveCover: true,
    saveLyrics: true,
  });

  expect((await inspect(bytes)).cover).toMatchObject({ codec_name: 'mjpeg', width: 100 });
  expect(await soundHash(bytes)).toBe(await soundHash(source));
  expect(item.sidecars).toEqual(['Extras/Extras.jpg', 'Extras/Extras.lrc']);
  expect((await inspect(await user.fileBytes('Extras/Extras.jpg'))).video.width).toBe(100);
  expect(String(await user.fileBytes('Extras/Extras.lrc'))).toBe('[00:00.50]hello\n');
});

slow('encodes and uploads while the download is still going on, and sends no part twice', async () => {
  const long = await recording('wav', { seconds: 240, noise: true, tags: { title: 'Long' } });
  const { url, finish } = site.stalled('/long.wav', long, { firstBytes: long.length - 1000 });
  const parts = () =>
    stack.calls().filter(({ path, query }) => path.includes('/media/') && query.includes('partNumber'));

  const job = await user.submit(url, { format: 'flac' });
  await until(() => parts().length > 0);
  expect(await user.job(job)).toMatchObject({ status: 'running', itemIds: [] });
  finish();

  const { itemIds } = await user.ended(job);
  const bytes = await user.bytesAt(`/api/items/${itemIds[0]}/download`);
  expect(await soundHash(bytes)).toBe(await soundHash(long));
  expect(await inspect(bytes)).toMatchObject({ duration: 240, tags: { title: 'Long' } });
  expect(parts()).toHaveLength(Math.ceil(bytes.length / (8 << 20)));
});
