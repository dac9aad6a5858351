import { z } from 'zod';
import { TrackSort } from '../catalog/sorts.ts';
import { maxPackedIds } from '../library/packed-ids.ts';

export const Rule = z.discriminatedUnion('field', [
  z.strictObject({
    field: z.enum(['title', 'artist', 'album', 'albumArtist', 'genre', 'path', 'codec']),
    is: z.enum(['equalTo', 'notEqualTo', 'containing', 'notContaining', 'startingWith']),
    value: z.string().max(200),
  }),
  z.strictObject({
    field: z.enum(['year', 'duration', 'bpm', 'bitrate', 'rating', 'playCount', 'skipCount']),
    is: z.enum(['equalTo', 'notEqualTo', 'atLeast', 'atMost']),
    value: z.number().min(0).max(1e6),
  }),
  z.strictObject({
    field: z.enum(['added', 'played']),
    is: z.enum(['withinDays', 'notWithinDays']),
    value: z.number().min(0).max(36_500),
  }),
  z.strictObject({ field: z.literal('starred'), is: z.literal('equalTo'), value: z.boolean() }),
]);
export type Rule = z.infer<typeof Rule>;

export const SmartRules = z.strictObject({
  all: z.array(Rule).max(50).default([]).describe('A track fits each of these'),
  any: z.array(Rule).max(50).default([]).describe('And at least one of these, if there are any'),
  sort: TrackSort.default('album'),
  limit: z.int().min(1).max(maxPackedIds).default(1000),
});
export type SmartRules = z.infer<typeof SmartRules>;
