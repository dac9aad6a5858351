import { z } from 'zod';
import { JobView } from './job.ts';

export const StatusEvent = z.enum([
  'job.queued',
  'job.running',
  'job.completed',
  'job.partial',
  'job.failed',
  'job.cancelled',
]);
export type StatusEvent = z.infer<typeof StatusEvent>;

/** A WebSocket frame holds 32 KB, so the log, the problems and a preview are left out, and the item ids are cut. */
export const maxNotifiedItemIds = 100;

/** The body of a webhook and of a WebSocket message. `job.progress` goes to WebSockets only. */
export const Notification = z.object({
  v: z.literal(1),
  type: z.enum([...StatusEvent.options, 'job.progress']),
  timestamp: z.iso.datetime(),
  data: JobView.omit({ output: true, problems: true, preview: true, episodeIds: true }),
});
export type Notification = z.infer<typeof Notification>;
