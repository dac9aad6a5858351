import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { zstdCompressSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { packFile, unpackFile } from '../../shared/catalog/frames.ts';
import { newFolder } from '../support/folders.ts';

function packed(bytes) {
  const path = join(newFolder(), 'whole');
  writeFileSync(path, bytes);
  return buffer(packFile(path));
}

function inChunks(bytes, size = 65_536) {
  const length = Math.ceil(bytes.length / size);
  return Readable.from(Array.from({ length }, (_, index) => bytes.subarray(index * size, (index + 1) * size)));
}

async function unpacked(stream) {
  const path = join(newFolder(), 'unpacked');
  await unpackFile(stream, path);
  return readFileSync(path);
}

const text = (size) => Buffer.from(randomBytes(size / 2).toString('hex'));

it.each([
  ['a few bytes that arrive one by one', text(100), 1],
  ['whole frames that arrive at once', text(4 << 20), 8 << 20],
  ['more frames than are unpacked at a time', text(9_000_000), 65_537],
  ['bytes that pack to almost nothing', Buffer.alloc((2 << 20) + 10, 1), 65_536],
  ['bytes that do not pack', randomBytes(3 << 20), 65_536],
])('gives back %s', async (_name, bytes, chunkSize) => {
  expect((await unpacked(inChunks(await packed(bytes), chunkSize))).equals(bytes)).toBe(true);
});

it.each([
  ['ends inside a frame', (bytes) => bytes.subarray(0, -1)],
  ['ends inside a length', (bytes) => bytes.subarray(0, 10)],
  ['has a ruined frame', (bytes) => bytes.fill(0xff, 12, 40)],
  ['names a frame of 4 GB', (bytes) => bytes.fill(0xff, 8, 12)],
  ['is one plain zstd stream', (bytes) => zstdCompressSync(bytes)],
])('refuses a file that %s, and lets go of its download', async (_name, ruin) => {
  const stream = inChunks(ruin(await packed(text(5_000_000))));
  await expect(unpacked(stream)).rejects.toThrow();
  expect(stream.destroyed).toBe(true);
});

it('fails when its download does', async () => {
  const bytes = await packed(text(5_000_000));
  async function* broken() {
    yield bytes.subarray(0, -1000);
    throw new Error('Connection reset');
  }
  await expect(unpacked(Readable.from(broken()))).rejects.toThrow('Connection reset');
});
