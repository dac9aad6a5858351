import { DynamoDBMarshalled } from '@aws-lambda-powertools/parser/helpers/dynamodb';
import type { DynamoDBBatchResponse } from 'aws-lambda';
import { z } from 'zod';
import { Job } from '../../shared/jobs/job.ts';
import { reactToJob } from '../../shared/jobs/react.ts';
import { openJobs } from '../../shared/jobs/store.ts';
import { ItemRow } from '../../shared/library/item.ts';
import { openItems } from '../../shared/library/items.ts';
import { dropReplacedObjects } from '../../shared/library/remove.ts';
import { broadcast } from '../../shared/notifications/broadcast.ts';
import { openDeliveries, scheduleDeliveries } from '../../shared/notifications/deliveries.ts';
import { notificationFor } from '../../shared/notifications/notify.ts';
import { openSockets } from '../../shared/notifications/sockets.ts';
import { openWebhooks } from '../../shared/notifications/webhooks.ts';
import { readSettings } from '../../shared/settings.ts';
import type { Change } from '../../shared/table/change.ts';
import { partitions } from '../../shared/table/layout.ts';
import { lambda, logger } from '../lambda.ts';
import * as resources from '../resources.ts';

const table = resources.table();
const deps = {
  jobs: openJobs(table, readSettings(process.env).jobRetention),
  items: openItems(table),
  sockets: openSockets(table),
  webhooks: openWebhooks(table),
  deliveries: openDeliveries(table),
  bucket: resources.bucket(),
  jobQueue: resources.jobQueue(),
  deliveryQueue: resources.deliveryQueue(),
  gateway: resources.socketGateway(),
};

const StreamRecord = z.object({
  SequenceNumber: z.string(),
  Keys: z.object({ pk: z.object({ S: z.string() }), sk: z.object({ S: z.string() }) }),
  OldImage: z.unknown().optional(),
  NewImage: z.unknown().optional(),
});
type StreamRecord = z.infer<typeof StreamRecord>;
const StreamEvent = z.object({ Records: z.array(z.object({ dynamodb: StreamRecord })) });

/** Records are taken in order. After one that fails the rest wait, and the stream starts again from it. */
export const handler = lambda(StreamEvent, async ({ Records }): Promise<DynamoDBBatchResponse> => {
  for (const { dynamodb: record } of Records) {
    try {
      await dispatch(record);
    } catch (error) {
      logger.error('A stream record failed', { error, keys: record.Keys });
      return { batchItemFailures: [{ itemIdentifier: record.SequenceNumber }] };
    }
  }
  return { batchItemFailures: [] };
});

async function dispatch(record: StreamRecord) {
  const partition = record.Keys.pk.S;
  if (partition.startsWith(partitions.library)) return dropReplacedObjects(deps.bucket, changeOf(ItemRow, record));
  if (!partition.startsWith(partitions.jobs)) return;

  const change = changeOf(Job, record);
  await reactToJob(deps, change);
  const notification = notificationFor(change);
  if (!notification) return;
  const owner = { id: partition.slice(partitions.jobs.length) };
  await scheduleDeliveries(deps, owner, notification);
  // A socket in trouble must not hold up the stream.
  await broadcast(deps, owner, notification).catch((error: unknown) => logger.warn('A socket failed', { error }));
}

function changeOf<Row>(schema: z.ZodType<Row>, { OldImage, NewImage }: StreamRecord): Change<Row> {
  const Image = DynamoDBMarshalled(schema).optional();
  return { before: Image.parse(OldImage), after: Image.parse(NewImage) };
}
