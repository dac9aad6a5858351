// Half of what the SDK does for a call is the same each time, or is of no use to us. That half is done once, or left out.
import type { AuthScheme, RequestSigner } from '@smithy/types';

interface Client {
  config: { signer: (scheme?: AuthScheme) => Promise<RequestSigner> };
  middlewareStack: { remove(name: string): boolean };
}

/** The SDK would otherwise look for this in the environment and in its files at each call. */
export const knownEndpoint = { endpoint: process.env.AWS_ENDPOINT_URL, ignoreConfiguredEndpointUrls: true };

export function lean<Given extends Client>(client: Given): Given {
  const { config, middlewareStack } = client;
  middlewareStack.remove('getUserAgentMiddleware');
  middlewareStack.remove('loggerMiddleware');

  // A signer is told the region, the service and the time with each request, and asks for the credentials anew.
  const makeSigner = config.signer;
  let signer: RequestSigner | undefined;
  config.signer = async (scheme) => (signer ??= await makeSigner(scheme));

  layOutFlat(config);
  return client;
}

/**
 * Each call copies the client's settings three times. V8 has made a hash table of them by now, which is slow to copy, and
 * lays an object out flat again once it has been walked as a prototype.
 */
function layOutFlat(settings: object) {
  for (const _ in Object.create(settings)) break;
}
