// Lambda traces each sampled invocation by itself. This adds the SDK's calls to that trace, as X-Ray's subsegments.
// X-Ray's own SDK is not used: it would record the URLs that jobs fetch, and slow each cold start.
import { randomBytes } from 'node:crypto';
import { createSocket, type Socket } from 'node:dgram';
import { getXrayTraceDataFromEnv } from '@aws-lambda-powertools/commons/utils/env';
import type { MiddlewareStack } from '@smithy/types';
import { correlationId } from '../shared/correlation.ts';
import { second } from '../shared/time.ts';

let socket: Socket | undefined;

/** A trace that is lost must cost no request, so nothing waits for this and its errors are dropped. */
function send(daemon: string, subsegment: object) {
  const [host, port] = daemon.split(':');
  socket ??= createSocket('udp4')
    .on('error', () => {})
    .unref();
  socket.send(`{"format":"json","version":1}\n${JSON.stringify(subsegment)}`, Number(port), host);
}

/** Records which operation was called, for how long, and whether it failed; never its input. */
export function traced<Client, Input extends object, Output extends object>(
  client: Client & { middlewareStack: MiddlewareStack<Input, Output> },
): Client {
  const daemon = process.env.AWS_XRAY_DAEMON_ADDRESS;
  if (!daemon) return client;

  client.middlewareStack.add(
    (next, { clientName = '', commandName = '' }) =>
      async (call) => {
        const trace = getXrayTraceDataFromEnv();
        if (trace?.Sampled !== '1') return next(call);
        const startedAt = Date.now();
        let error = true;
        try {
          const result = await next(call);
          error = false;
          return result;
        } finally {
          send(daemon, {
            type: 'subsegment',
            id: randomBytes(8).toString('hex'),
            trace_id: trace.Root,
            parent_id: trace.Parent,
            namespace: 'aws',
            name: clientName.replace(/Client$/, ''),
            aws: { operation: commandName.replace(/Command$/, '') },
            start_time: startedAt / second,
            end_time: Date.now() / second,
            error,
            annotations: { correlation_id: correlationId() },
          });
        }
      },
    { step: 'initialize' },
  );
  return client;
}
