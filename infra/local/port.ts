import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { codeOf, messageOf } from '../../shared/faults.ts';
import { ownHost } from './addresses.ts';
import { problemAnswer, reply } from './http.ts';

export type Listener = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

/** The one port. Parts of the runtime take over a path prefix as they come up; until then it answers 503. */
export async function openPort(host: string, port: number) {
  const mounted: { prefix: string; listener: Listener }[] = [];
  // Some clients offer HTTP/2 as an upgrade with every plain request.
  const shouldUpgradeCallback = ({ headers }: IncomingMessage) => headers.upgrade?.toLowerCase() === 'websocket';
  const server = createServer({ keepAliveTimeout: 120_000, shouldUpgradeCallback }, async (request, response) => {
    const listener = mounted.find(({ prefix }) => request.url?.startsWith(prefix))?.listener;
    if (!listener) {
      return reply(response, problemAnswer(503, 'starting', 'Tapeloft is starting. Try again in a moment.'));
    }
    await listener(request, response).catch((error: unknown) => {
      if (!request.socket.destroyed) console.error('A request failed:', error);
      response.destroy();
    });
  });

  await once(server.listen(port, host), 'listening').catch((error: unknown) => {
    const cause = codeOf(error) === 'EADDRINUSE' ? 'it is in use. Choose another with --port' : messageOf(error);
    throw new Error(`Cannot listen on ${host} port ${port}: ${cause}.`);
  });
  const address = server.address();
  if (!address || typeof address === 'string') throw new Error('The server has no TCP address');

  return {
    server,
    host: ownHost(address),
    /** The first prefix that fits wins. */
    mount: (prefix: string, listener: Listener) => void mounted.push({ prefix, listener }),
    close: () => server.close().closeAllConnections(),
  };
}
