import { once } from 'node:events';
import { createServer, request as httpRequest, type IncomingMessage, type ServerResponse } from 'node:http';
import { connect } from 'node:net';
import { type Duplex, pipeline } from 'node:stream';
import { newId } from '../ids.ts';
import { Failure } from '../jobs/failure.ts';
import type { Guard } from './guard.ts';
import { maxSilence, unreachable } from './request.ts';

/**
 * Puts a child process behind the guard: a forward proxy on loopback, with a password of its own, that lives
 * as long as the child. The child cannot tell us why a request failed, so the proxy remembers.
 */
export async function startProxy(guard: Guard) {
  const password = newId();
  const credentials = `Basic ${Buffer.from(`tapeloft:${password}`).toString('base64')}`;
  const stopped = new AbortController();
  const failures: Failure[] = [];
  let retryAfter: string | undefined;

  async function admit(request: IncomingMessage, url: URL | null) {
    if (request.headers['proxy-authorization'] !== credentials || url?.protocol !== 'http:') return undefined;
    try {
      return { url, options: { ...(await guard.route(url)), timeout: maxSilence, signal: stopped.signal } };
    } catch (error) {
      if (error instanceof Failure) failures.push(error);
      return undefined;
    }
  }

  async function forward(request: IncomingMessage, response: ServerResponse) {
    const admitted = await admit(request, URL.parse(request.url ?? ''));
    if (!admitted) return void response.writeHead(403).end();
    const { 'proxy-authorization': _credentials, 'proxy-connection': _connection, ...headers } = request.headers;
    const onward = httpRequest(admitted.url, { ...admitted.options, method: request.method, headers, agent: false });
    onward.on('timeout', () => onward.destroy(new Error('no answer')));
    onward.on('error', (error) => {
      if (!response.headersSent) failures.push(unreachable(admitted.url, error));
      response.destroy();
    });
    onward.on('response', (answer) => {
      const status = answer.statusCode ?? 0;
      retryAfter = answer.headers['retry-after'] ?? retryAfter;
      pipeline(answer, response.writeHead(status < 200 ? 502 : status, answer.rawHeaders), () => {});
    });
    request.pipe(onward);
  }

  async function tunnel(request: IncomingMessage, client: Duplex, head: Buffer) {
    client.on('error', () => client.destroy());
    const admitted = await admit(request, URL.parse(`http://${request.url}`));
    if (!admitted) return void client.end('HTTP/1.1 403 Forbidden\r\n\r\n');
    const onward = connect(admitted.options);
    onward.on('timeout', () => onward.destroy(new Error('no answer')));
    try {
      await once(onward, 'connect');
    } catch (error) {
      failures.push(unreachable(admitted.url, error));
      return void client.end('HTTP/1.1 502 Bad Gateway\r\n\r\n');
    }
    client.write('HTTP/1.1 200 Connection Established\r\n\r\n');
    onward.write(head);
    pipeline(client, onward, client, () => {});
  }

  const server = createServer((request, response) => forward(request, response).catch(() => response.destroy()));
  server.on('connect', (request, client, head) => tunnel(request, client, head).catch(() => client.destroy()));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const address = server.address();
  if (!address || typeof address === 'string') throw new Error('The proxy has no TCP address');
  const url = `http://tapeloft:${password}@127.0.0.1:${address.port}`;

  return {
    /** Variables, not a flag: they cover FTP too in an old yt-dlp, and keep the password out of `ps`. */
    environment: { http_proxy: url, https_proxy: url, ftp_proxy: url, all_proxy: url },
    port: address.port,
    failures,
    lastRetryAfter: () => retryAfter,
    [Symbol.dispose]() {
      stopped.abort();
      server.close().closeAllConnections();
    },
  };
}
