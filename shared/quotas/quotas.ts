import { z } from 'zod';
import { Fault } from '../faults.ts';

export const Quotas = z.object({
  storageBytes: z.int().min(0).max(1e15).describe('Recordings and the files beside them'),
  subscriptions: z.int().min(0).max(1000),
  playlists: z.int().min(0).max(1000),
  requestsPerMinute: z.int().min(1).max(1e6),
  runningJobs: z.int().min(1).max(100),
});
export type Quotas = z.infer<typeof Quotas>;

export const overQuota = (detail: string) => new Fault('denied', 'quota', detail);
