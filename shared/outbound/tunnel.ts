// Reaches a site through a user's own proxy.
import { once } from 'node:events';
import { request } from 'node:http';
import type { Socket } from 'node:net';
import { unescape as decodeLeniently } from 'node:querystring';
import { SocksClient } from 'socks';
import { endpointOf } from './rules.ts';

const credentialsOf = ({ username, password }: URL) => ({
  userId: decodeLeniently(username),
  password: decodeLeniently(password),
});

export function proxyHeaders(proxy: URL) {
  const { userId, password } = credentialsOf(proxy);
  return userId ? { 'proxy-authorization': `Basic ${Buffer.from(`${userId}:${password}`).toString('base64')}` } : {};
}

/** Turns a connection to the proxy into one to the site. */
export async function tunnel(socket: Socket, proxy: URL, site: URL): Promise<Socket> {
  const destination = endpointOf(site);
  if (proxy.protocol !== 'http:') {
    const server = { ...endpointOf(proxy), ...credentialsOf(proxy), type: 5 as const };
    await SocksClient.createConnection({ existing_socket: socket, proxy: server, command: 'connect', destination });
    return socket;
  }
  const path = `${site.hostname}:${destination.port}`;
  const headers = { host: path, ...proxyHeaders(proxy) };
  const asking = request({ method: 'CONNECT', path, headers, createConnection: () => socket }).end();
  const [{ statusCode }] = await once(asking, 'connect');
  if (statusCode === 200) return socket;
  socket.destroy();
  throw new Error(`the account's proxy answered ${statusCode}`);
}
