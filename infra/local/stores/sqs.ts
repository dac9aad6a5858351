import { buildApp } from 'fauxqs';
import type { JsonService } from '../http.ts';

/** fauxqs, without a port. Its queues are in memory, which does no harm: a message only points at a row. */
export async function openSqs(): Promise<JsonService> {
  const app = buildApp({ logger: false });
  await app.ready();
  return async (operation, payload) => {
    const headers = { 'content-type': 'application/x-amz-json-1.0', 'x-amz-target': `AmazonSQS.${operation}` };
    const answer = await app.inject({ method: 'POST', url: '/', headers, payload });
    return { status: answer.statusCode, headers: { 'content-type': headers['content-type'] }, body: answer.rawPayload };
  };
}
