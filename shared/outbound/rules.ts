import ipaddr from 'ipaddr.js';

export interface AllowedHost {
  host: string;
  port?: number;
}

export interface Destination {
  host: string;
  /** What `host` resolved to. */
  address: string;
  port: number;
}

/** Reads `host`, `host:port`, `::1` or `[::1]:port`. */
export function parseAllowedHost(entry: string): AllowedHost | undefined {
  if (ipaddr.IPv6.isValid(entry)) return { host: canonical(entry) };
  const [, name, port] = /^(\[[0-9a-f:.]+\]|[^\s:/@?#*[\]]+)(?::(\d{1,5}))?$/i.exec(entry) ?? [];
  const host = name && URL.parse(`http://${name}`)?.hostname;
  if (!host || Number(port) > 65_535) return undefined;
  return { host: canonical(host), port: port ? Number(port) : undefined };
}

/** Public addresses are open. Any other is closed, unless the operator listed it or its name. */
export function mayConnect({ host, address, port }: Destination, allowed: AllowedHost[]): boolean {
  const names = [canonical(host), canonical(address)];
  return isPublic(address) || allowed.some((entry) => names.includes(entry.host) && (entry.port ?? port) === port);
}

const globalIpv6 = ipaddr.parseCIDR('2000::/3');

function isPublic(address: string): boolean {
  const ip = ipaddr.process(address);
  // 6to4, Teredo and NAT64 carry an IPv4 address inside, and none of them counts as plain unicast.
  return ip.range() === 'unicast' && (ip.kind() === 'ipv4' || ip.match(globalIpv6));
}

function canonical(host: string): string {
  const bare = host.replace(/^\[|\]$|\.$/g, '').toLowerCase();
  return ipaddr.isValid(bare) ? ipaddr.process(bare).toString() : bare;
}

const usualPorts = new Map([
  ['http:', 80],
  ['https:', 443],
]);
const socksPort = 1080;

export const endpointOf = ({ hostname, port, protocol }: URL) => ({
  host: hostname.replace(/^\[|\]$/g, ''),
  port: Number(port) || (usualPorts.get(protocol) ?? socksPort),
});
