// The names of things on one machine.
import type { AddressInfo } from 'node:net';
import { socketName } from '../topology.ts';

export const region = 'us-east-1';
export const tableName = 'tapeloft';
export const bucketName = 'tapeloft';
export const parametersPath = '/tapeloft';
export const playbackKeyId = 'LOCAL';

/** Paths on the one port. */
export const awsPath = '/_aws';
export const socketPath = `/${socketName}`;
export const demoPath = '/_demo';

/** The `host:port` under which this machine reaches a server of its own. */
export function ownHost({ address, port }: AddressInfo): string {
  const ip = ['0.0.0.0', '::'].includes(address) ? '127.0.0.1' : address;
  return new URL(`http://${ip.includes(':') ? `[${ip}]` : ip}:${port}`).host;
}
