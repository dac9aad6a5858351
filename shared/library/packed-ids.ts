// A list of ids at 16 bytes each. That is how 10,000 of them fit the 400 kB of a row, in which its copy in a
// local index counts too.
import { z } from 'zod';

export const maxPackedIds = 10_000;

/** The stream gives bytes as base64. */
export const PackedIds = z.union([
  z.instanceof(Uint8Array),
  z.string().transform((text) => Buffer.from(text, 'base64')),
]);

export const packIds = (ids: string[]) => Buffer.from(ids.join(''), 'hex');

export const unpackIds = (packed: Uint8Array): string[] => Buffer.from(packed).toString('hex').match(/.{32}/g) ?? [];
