import type { IncomingMessage } from 'node:http';
import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';
import type { Networks } from './settings.ts';

const plain = (address: string) => address.replace(/^::ffff:(?=.*\.)|%.*/gi, '');

/** A socket that has been reset has no address any more. */
export const peerOf = ({ socket }: IncomingMessage) => plain(socket.remoteAddress ?? '0.0.0.0');

/**
 * Who a request is from. A reverse proxy appends its own peer to `X-Forwarded-For`, so the last entry counts if the
 * request came from one. The entries before it are whatever the client chose to send.
 */
export function viewerOf(peer: string, forwardedFor: string | undefined, proxies: Networks): string {
  const address = ipaddr.parse(peer);
  const isProxy =
    address.range() === 'loopback' ||
    proxies.some(([network, bits]) => network.kind() === address.kind() && address.match(network, bits));
  if (!isProxy || !forwardedFor) return peer;
  const last = forwardedFor.slice(forwardedFor.lastIndexOf(',') + 1).trim();
  // Some proxies add the port.
  const named = plain(last.replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2'));
  return isIP(named) ? named : peer;
}
