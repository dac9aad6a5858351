import { APIGatewayProxyEventV2Schema } from '@aws-lambda-powertools/parser/schemas/api-gatewayv2';
import type { APIGatewayProxyStructuredResultV2 } from 'aws-lambda';
import { Fault } from '../../shared/faults.ts';
import { lambda, logger } from '../lambda.ts';
import { apiDeps } from './deps.ts';
import { problemFor } from './replies.ts';
import { createRouter } from './router.ts';
import { routes } from './routes.ts';

const deps = apiDeps();
const answer = createRouter(routes, deps);

export const handler = lambda(
  APIGatewayProxyEventV2Schema,
  async (event): Promise<APIGatewayProxyStructuredResultV2> => {
    const { headers, requestContext } = event;
    const { method } = requestContext.http;
    const request = {
      method: method === 'HEAD' ? 'GET' : method,
      isHead: method === 'HEAD',
      path: event.rawPath,
      query: new URLSearchParams(event.rawQueryString),
      headers,
      body: Buffer.from(event.body ?? '', event.isBase64Encoded ? 'base64' : 'utf8'),
      baseUrl: deps.settings.baseUrl ?? `${headers['x-forwarded-proto'] ?? 'https'}://${requestContext.domainName}`,
    };
    const reply = await answer(request).catch((error: unknown) => {
      if (!(error instanceof Fault)) logger.error('A request failed', { error, method, path: request.path });
      return problemFor(error, requestContext.requestId);
    });
    return {
      statusCode: reply.status,
      headers: { 'cache-control': 'no-store', 'x-content-type-options': 'nosniff', ...reply.headers },
      body: request.isHead ? undefined : reply.body,
    };
  },
);
