import { randomBytes } from 'node:crypto';
import { expect, it } from 'vitest';
import { checkFlac } from '../../shared/media/intact-flac.ts';
import { GrowingFile } from '../../shared/storage/growing-file.ts';
import { picture, recording, toFile } from '../support/media.ts';

const { signal } = new AbortController();
const check = async (bytes) => checkFlac(await GrowingFile.whole(await toFile(bytes)));
// More than 128 frames, whose numbers take two bytes, and several of the blocks that are folded.
const flac = await recording('flac', { seconds: 20, noise: true, cover: await picture() });

it('tells the length of a whole file, short or long', async () => {
  expect(await check(flac)).toEqual({ seconds: 20, errors: 0 });
  expect(await check(await recording('flac', { seconds: 0.5 }))).toEqual({ seconds: 0.5, errors: 0 });
});

it('reads a file while it arrives', async () => {
  async function* inPieces() {
    for (let at = 0; at < flac.length; at += 100_001) yield flac.subarray(at, at + 100_001);
  }
  expect(await checkFlac(GrowingFile.from(inPieces(), await toFile(''), signal))).toEqual({ seconds: 20, errors: 0 });
});

it.each([0.2, 0.5, 0.9, 0.999])('notices one wrong bit at %d of the file', async (share) => {
  const damaged = Buffer.from(flac);
  damaged[Math.floor(flac.length * share)] ^= 4;
  expect(await check(damaged)).toBeUndefined();
});

it('notices a file that ends early, between two frames', async () => {
  const frameHeader = flac.subarray(flac.indexOf(Buffer.of(0xff, 0xf8, 0x59))).subarray(0, 3);
  const cut = flac.subarray(0, flac.lastIndexOf(frameHeader));
  expect([cut.length > flac.length * 0.9, await check(cut)]).toEqual([true, undefined]);
});

it.each([
  ['nothing', Buffer.alloc(0)],
  ['a header alone', flac.subarray(0, 42)],
  ['blocks without end', Buffer.concat([flac.subarray(0, 42), Buffer.alloc(1e5)])],
  ['another format', randomBytes(1000)],
  ['a tag at its end', Buffer.concat([flac, Buffer.from('TAG'.padEnd(128))])],
])('leaves %s to the decoder', async (_, bytes) => expect(await check(bytes)).toBeUndefined());
