// CloudFormation's side of the setup: it calls the function at a deploy, and waits for an answer at a URL.
import { z } from 'zod';
import { messageOf } from '../../shared/faults.ts';
import { redactText } from '../../shared/redaction.ts';
import { clip } from '../../shared/text.ts';
import { second } from '../../shared/time.ts';
import { logger } from '../logger.ts';

export const ResourceRequest = z.object({
  RequestType: z.enum(['Create', 'Update', 'Delete']),
  ResponseURL: z.url(),
  StackId: z.string(),
  RequestId: z.string(),
  LogicalResourceId: z.string(),
});
export type ResourceRequest = z.infer<typeof ResourceRequest>;

/** What `make` returns becomes the resource's attributes. A delete undoes nothing: the keys stay, as the table does. */
export async function answerCloudFormation(
  { RequestType, ResponseURL, ...ids }: ResourceRequest,
  make: () => Promise<Record<string, string>>,
) {
  const outcome = await (RequestType === 'Delete' ? Promise.resolve({}) : make()).then(
    // The front's secret is among them. Resources that refer to one still get its value.
    (Data) => ({ Status: 'SUCCESS', NoEcho: true, Data }),
    (error: unknown) => {
      logger.error('The setup failed', { error });
      return { Status: 'FAILED', Reason: clip(redactText(messageOf(error)), 1000) };
    },
  );
  const response = await fetch(ResponseURL, {
    method: 'PUT',
    // As bytes, so that no content type is added: the URL is signed for none.
    body: Buffer.from(JSON.stringify({ ...ids, PhysicalResourceId: 'setup', ...outcome })),
    signal: AbortSignal.timeout(20 * second),
  });
  // Lambda then runs the event again.
  if (!response.ok) throw new Error(`CloudFormation refused the answer with ${response.status}`);
}
