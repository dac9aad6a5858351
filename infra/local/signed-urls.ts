import { createPublicKey, type KeyObject, verify } from 'node:crypto';
import type { ServerResponse } from 'node:http';
import { cannedPolicy } from '../../shared/storage/playback.ts';
import { second } from '../../shared/time.ts';
import { storedFileHeaders } from '../web-app.ts';
import { bucketName, playbackKeyId } from './addresses.ts';
import { reply, xmlError } from './http.ts';
import type { Listener } from './port.ts';
import type { S3 } from './stores/s3.ts';

const signingParameters = ['Expires', 'Key-Pair-Id', 'Signature'];
const preflight = {
  'access-control-allow-origin': '*',
  'access-control-allow-headers': '*',
  'access-control-allow-methods': 'GET, HEAD',
};

/**
 * Plays CloudFront in front of the bucket: a link with a good signature is served, and nothing else.
 * `host` is the address that the programs sign for, whatever name a link was then followed by.
 */
export function serveSignedUrls(s3: S3, host: string, publicKey: string): Listener {
  const key = createPublicKey(publicKey);
  return async (request, response) => {
    const url = new URL(request.url ?? '', `http://${host}`);
    const refusal = refusalOf(url, key);
    if (refusal) return reply(response, xmlError('AccessDenied', refusal));
    if (request.method === 'OPTIONS') return reply(response, { status: 200, headers: preflight });
    if (request.method !== 'GET' && request.method !== 'HEAD') {
      return reply(response, xmlError('AccessDenied', 'This link is only for reading.'));
    }
    keepUnlessError(response);
    response.setHeader('content-security-policy', storedFileHeaders.contentSecurityPolicy);
    await s3.serve(request, response, new URL(`/${bucketName}${url.pathname}`, url));
  };
}

/** The status is known only when the store writes its head. */
function keepUnlessError(response: ServerResponse) {
  const writeHead = response.writeHead.bind(response);
  Object.assign(response, {
    writeHead(...head: Parameters<typeof writeHead>) {
      if (head[0] < 400) response.setHeader('cache-control', storedFileHeaders.cacheControl);
      return writeHead(...head);
    },
  });
}

function refusalOf({ origin, pathname, searchParams: query }: URL, key: KeyObject): string | undefined {
  const [expires, keyId, signature] = signingParameters.map((name) => query.get(name));
  if (!expires || !signature || keyId !== playbackKeyId) return 'The link is not signed.';
  const bytes = Buffer.from(signature.replaceAll('-', '+').replaceAll('_', '=').replaceAll('~', '/'), 'base64');
  // Any other parameter would be part of what is signed, and we sign none.
  const isIntact =
    query.size === signingParameters.length &&
    verify('sha1', cannedPolicy(origin + pathname, Number(expires)), key, bytes);
  if (!isIntact) return 'The link has been changed. Ask for a new one.';
  return Date.now() < Number(expires) * second ? undefined : 'Request has expired. Ask for a new link.';
}
