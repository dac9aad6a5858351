import type { IncomingMessage, ServerResponse } from 'node:http';
import { awsPath } from './addresses.ts';
import { traceCall } from './call-trace.ts';
import { type Answer, awsError, type JsonService, readBody, reply, xmlError } from './http.ts';
import { sha256, verifySignature } from './signatures.ts';
import type { S3 } from './stores/s3.ts';

const maxBodyBytes = 16 << 20;

export interface Services {
  s3: S3;
  /** By the name that requests to each are signed for. */
  json: Map<string, JsonService>;
  postToSocket(connectionId: string, data: Buffer): Answer;
  invoke(functionName: string, event: Buffer): Promise<Answer>;
}

/** The only way to the stores, none of which has a port. It lets signed requests through, and can record them. */
export function createAwsDoor(services: Services, door: { key: string; host: string; tracePath?: string }) {
  return async (request: IncomingMessage, response: ServerResponse) => {
    const verdict = verifySignature(request, door.key, door.host);
    if (!verdict.isValid) return reply(response, xmlError(verdict.code, verdict.message));

    const { caller, service } = verdict;
    const url = new URL((request.url ?? '').slice(awsPath.length), 'http://aws');
    const operation = String(request.headers['x-amz-target'] ?? request.method).replace(/.*\./, '');
    const trace = (body?: Buffer, tableAnswer?: Answer) =>
      door.tracePath && traceCall(door.tracePath, { caller, service, operation, url }, body, tableAnswer);

    const isBatchDelete = request.method === 'POST' && url.searchParams.has('delete');
    if (service === 's3' && !isBatchDelete) {
      trace();
      return services.s3.serve(request, response, url);
    }
    const body = await readBody(request, maxBodyBytes);
    if (!body || sha256(body) !== request.headers['x-amz-content-sha256']) {
      return reply(response, awsError('InvalidSignatureException', 'The body is not the one that was signed'));
    }
    if (service !== 'dynamodb') trace(body);
    if (service === 's3') return reply(response, await services.s3.deleteObjects(url, body));
    if (service === 'execute-api') {
      return reply(response, services.postToSocket(url.pathname.replace('/@connections/', ''), body));
    }
    if (service === 'lambda') return reply(response, await services.invoke(url.pathname.split('/')[3] ?? '', body));
    const serve = services.json.get(service);
    const answer = serve ? await serve(operation, body) : awsError('UnknownOperationException', service);
    if (service === 'dynamodb') trace(body, answer);
    reply(response, answer);
  };
}
