// The front is the one host that clients know: CloudFront, or the port on one machine.
import { createHmac, createPublicKey, generateKeyPairSync, hash } from 'node:crypto';
import { isIP } from 'node:net';
import { z } from 'zod';
import type { Parameters } from './secrets/parameters.ts';

/** What a function behind the front is told of it. None of this is secret. */
export const FrontFacts = z.object({ url: z.url(), keyId: z.string(), secretDigest: z.string() });
export type FrontFacts = z.infer<typeof FrontFacts>;

/** The front sets both on each request, over whatever the client has sent. */
export const frontHeaders = { secret: 'x-tapeloft-front', viewer: 'cloudfront-viewer-address' } as const;

export const digestOf = (secret: string) => hash('sha256', secret);

/** Anybody can call the gateway and name a viewer, so the name counts only beside the front's secret. */
export function clientAddress({ secretDigest }: FrontFacts, headers: Record<string, string>, peer: string): string {
  if (digestOf(headers[frontHeaders.secret] ?? '') !== secretDigest) return peer;
  // It ends in a port, and an IPv6 address comes without brackets.
  const viewer = headers[frontHeaders.viewer]?.replace(/:\d+$/, '');
  return viewer && isIP(viewer) ? viewer : peer;
}

/** Makes the key that signs playback links, unless there is one, and returns what the front needs. */
export async function establishFrontKeys(parameters: Parameters) {
  const privateKey =
    (await parameters.find('playback-key')) ?? (await parameters.establish('playback-key', newPrivateKey()));
  const secret = createHmac('sha256', privateKey).update(frontHeaders.secret).digest('hex');
  const publicKey = createPublicKey(privateKey).export({ type: 'spki', format: 'pem' }).toString();
  return { publicKey, secret, secretDigest: digestOf(secret) };
}

export type FrontKeys = Awaited<ReturnType<typeof establishFrontKeys>>;

const newPrivateKey = () =>
  generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({ type: 'pkcs8', format: 'pem' }).toString();
