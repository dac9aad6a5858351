import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { spliceFile } from '../../shared/media/splice.ts';
import { toFile } from '../support/media.ts';

const before = createHash('shake256', { outputLength: 2_500_000 }).digest();

it('splices a file as it would a buffer, whether that grows or shrinks', async () => {
  const size = fc.oneof(fc.nat(30), fc.nat(1_200_000));
  const property = fc.asyncProperty(size, size, size, async (start, length, added) => {
    const path = await toFile(before);
    const bytes = Buffer.alloc(added, 7);
    spliceFile(path, start, length, bytes);
    expect(
      readFileSync(path).equals(Buffer.concat([before.subarray(0, start), bytes, before.subarray(start + length)])),
    ).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});
