import { z } from 'zod';
import { Preview } from './episode.ts';
import { Id } from './id.ts';

export const JobStatus = z.enum(['queued', 'running', 'completed', 'partial', 'failed', 'cancelled']);
export type JobStatus = z.infer<typeof JobStatus>;

export const hasEnded = (job: { status: JobStatus }) => job.status !== 'queued' && job.status !== 'running';

export const Reason = z.enum([
  'not_found',
  'unsupported',
  'corrupt',
  'blocked',
  'restricted',
  'forbidden_host',
  'unreachable',
  'not_yet',
  'paced',
  'home',
  'too_large',
  'quota',
  'interrupted',
  'internal',
]);
export type Reason = z.infer<typeof Reason>;

export const Stage = z.enum(['starting', 'fetching', 'converting', 'storing']);
export type Stage = z.infer<typeof Stage>;

export const Progress = z.object({
  done: z.number(),
  total: z.number().describe('0 while unknown'),
  unit: z.enum(['bytes', 'seconds', 'jobs', 'files']),
});
export type Progress = z.infer<typeof Progress>;

/** A file of an import that did not become an item, or a flaw that a checkup has found. */
export const Problem = z.object({ path: z.string(), reason: Reason, message: z.string() });
export type Problem = z.infer<typeof Problem>;

/** A job as its owner sees it, in the API and in notifications. */
export const JobView = z.object({
  id: Id,
  kind: z.enum([
    'fetch',
    'playlist',
    'batch',
    'archive',
    'remove',
    'move',
    'import',
    'retag',
    'refresh',
    'episode',
    'send',
    'describe',
    'preview',
    'verify',
    'keep',
    'match',
    'entry',
    'recount',
    'checkup',
    'restore',
    'chore',
  ]),
  status: JobStatus,
  stage: Stage.optional(),
  url: z.string().optional(),
  title: z.string().optional(),
  reason: Reason.optional(),
  message: z.string().optional(),
  progress: Progress,
  parentId: Id.optional(),
  itemIds: z.array(Id).describe('A parent lists the items of its children once it has ended'),
  subscriptionId: Id.optional(),
  episodeIds: z.array(Id).optional(),
  preview: Preview.optional(),
  problems: z.array(Problem).optional(),
  downloadPath: z.string().optional().describe('Where a finished ZIP can be downloaded'),
  attempt: z.int(),
  retryAt: z.iso.datetime().optional(),
  worker: z.string().optional(),
  output: z.array(z.string()).describe('The last 500 log lines'),
  revision: z.int().describe('Grows with every change, so a late notification can be told from a new one'),
  createdAt: z.iso.datetime(),
  updatedAt: z.iso.datetime(),
  expiresAt: z.iso.datetime().optional(),
});
export type JobView = z.infer<typeof JobView>;
