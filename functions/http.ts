// What every function behind the HTTP API has in common: a plain request in, a plain reply out.

import { hash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import type { APIGatewayProxyStructuredResultV2 } from 'aws-lambda';
import { z } from 'zod';
import { clientAddress } from '../shared/front.ts';
import { newId } from '../shared/ids.ts';
import { redactPath } from '../shared/redaction.ts';
import type { Settings } from '../shared/settings.ts';
import type { Bucket } from '../shared/storage/bucket.ts';
import { shelves } from '../shared/storage/layout.ts';
import type { Download, Links } from '../shared/storage/links.ts';
import { second } from '../shared/time.ts';
import { lambda } from './lambda.ts';
import { logger, logUnder } from './logger.ts';
import * as resources from './resources.ts';

export interface Request {
  /** A HEAD comes as a GET. */
  method: string;
  isHead: boolean;
  path: string;
  query: URLSearchParams;
  headers: Record<string, string>;
  /** Each as `name=value`. */
  cookies: string[];
  body: Buffer;
  baseUrl: string;
  /** The caller's IP address, from behind our own proxies. */
  address: string;
  id: string;
}

export class Reply {
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body: string | Buffer | undefined;

  constructor(status: number, headers: Record<string, string> = {}, body?: string | Buffer) {
    this.status = status;
    this.headers = headers;
    this.body = body;
  }
}

/** HEAD is answered from the row, since a presigned link would refuse it, and some players keep the link that it led to. */
export function downloadReply({ url, size, mimeType, disposition }: Download, { isHead }: Request): Reply {
  if (!isHead) return new Reply(302, { location: url });
  const headers = { 'content-type': mimeType, 'content-length': String(size), 'accept-ranges': 'bytes' };
  return new Reply(200, disposition ? { ...headers, 'content-disposition': disposition } : headers);
}

const takesGzip = ({ headers }: Request) => /\bgzip\b(?!;\s*q=0(?![.\d]*[1-9]))/.test(headers['accept-encoding'] ?? '');

/** A text that apps poll: it has an ETag, is compressed if they can take that, and tells a HEAD its length. */
export function polledReply(text: string, mimeType: string, request: Request): Reply {
  const etag = `"${hash('sha256', text, 'base64url').slice(0, 27)}"`;
  const headers = { etag: `W/${etag}`, 'cache-control': 'private, no-cache', vary: 'Accept-Encoding' };
  if (request.headers['if-none-match']?.includes(etag)) return new Reply(304, headers);
  const compressed = takesGzip(request) && gzipSync(text, { level: 4 });
  const body = compressed && compressed.length <= maxBodyBytes ? compressed : text;
  const described = {
    ...headers,
    'content-type': `${mimeType}; charset=utf-8`,
    ...(body !== text && { 'content-encoding': 'gzip' }),
  };
  return new Reply(
    200,
    request.isHead ? { ...described, 'content-length': String(Buffer.byteLength(body)) } : described,
    body,
  );
}

/** What we read of API Gateway's payload 2.0. Powertools' schema for all of it is slow to build at a cold start. */
const GatewayEvent = z.object({
  rawPath: z.string(),
  rawQueryString: z.string(),
  headers: z.record(z.string(), z.string()),
  cookies: z.array(z.string()).optional(),
  body: z.string().optional(),
  isBase64Encoded: z.boolean(),
  requestContext: z.object({
    domainName: z.string(),
    requestId: z.string(),
    http: z.object({ method: z.string(), sourceIp: z.string() }),
  }),
});

type Deps = { settings: Settings; bucket: Bucket; links: Links };

export function httpHandler(
  deps: Deps,
  answer: (request: Request) => Promise<Reply>,
  always: Record<string, string> = {},
) {
  const front = resources.front();
  return lambda(GatewayEvent, async (event): Promise<APIGatewayProxyStructuredResultV2> => {
    const startedAt = Date.now();
    const { headers, requestContext } = event;
    const { method } = requestContext.http;
    const request = {
      method: method === 'HEAD' ? 'GET' : method,
      isHead: method === 'HEAD',
      path: event.rawPath,
      // Only the raw query keeps a parameter that is repeated.
      query: new URLSearchParams(event.rawQueryString),
      headers,
      cookies: event.cookies ?? [],
      body: Buffer.from(event.body ?? '', event.isBase64Encoded ? 'base64' : 'utf8'),
      baseUrl: deps.settings.baseUrl ?? `${headers['x-forwarded-proto'] ?? 'https'}://${requestContext.domainName}`,
      address: clientAddress(front, headers, requestContext.http.sourceIp),
      id: requestContext.requestId,
    };
    logUnder(request.id);
    const { status, body, ...reply } = await fitted(deps, await answer(request), request);
    const milliseconds = Date.now() - startedAt;
    logger.info('A request', {
      method,
      path: redactPath(request.path),
      status,
      milliseconds,
      address: request.address,
    });

    const { 'set-cookie': cookie, ...own } = reply.headers;
    return {
      statusCode: status,
      headers: {
        'cache-control': 'no-store',
        'x-content-type-options': 'nosniff',
        'x-request-id': request.id,
        ...always,
        ...own,
      },
      cookies: cookie ? [cookie] : undefined,
      body: request.isHead ? undefined : Buffer.isBuffer(body) ? body.toString('base64') : body,
      isBase64Encoded: Buffer.isBuffer(body),
    };
  });
}

/** Lambda carries 6 MB, escaping and base64 included. */
const maxBodyBytes = 3e6;

/** An answer that is too large, such as a playlist of 10,000 tracks, is compressed or else fetched from the bucket. */
async function fitted(deps: Deps, reply: Reply, request: Request): Promise<Reply> {
  const { status, headers, body = '' } = reply;
  if (request.isHead || Buffer.byteLength(body) <= maxBodyBytes) return reply;
  const compressed = takesGzip(request) && gzipSync(body, { level: 1 });
  if (compressed && compressed.length <= maxBodyBytes)
    return new Reply(status, { ...headers, 'content-encoding': 'gzip' }, compressed);

  const bytes = Buffer.from(body);
  const file = {
    objectKey: `${shelves.archives}${newId()}`,
    mimeType: headers['content-type'] ?? 'text/plain',
    size: bytes.length,
  };
  await deps.bucket.put(file, bytes, AbortSignal.timeout(20 * second));
  return new Reply(303, { location: (await deps.links.download(file)).url });
}
