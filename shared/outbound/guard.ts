import { lookup } from 'node:dns/promises';
import { addAbortListener, once } from 'node:events';
import { type ClientRequest, request as http, type OutgoingHttpHeaders } from 'node:http';
import { request as https } from 'node:https';
import { connect, isIP, type LookupFunction, type Socket } from 'node:net';
import { connect as secure } from 'node:tls';
import { Failure } from '../jobs/failure.ts';
import { second } from '../time.ts';
import { type Cookie, cookieHeader } from './cookies.ts';
import { type AllowedHost, endpointOf, mayConnect } from './rules.ts';
import { proxyHeaders, tunnel } from './tunnel.ts';

export const maxSilence = 30 * second;

/** Who a site takes us for. */
export interface Identity {
  proxy?: URL;
  cookies?: Cookie[];
}

/** The one way out. Every connection to a host that a user named is made here. */
export interface Guard {
  /** A request that is still to be sent. It follows no redirect. */
  request(
    url: URL,
    outgoing: { method?: string; headers: OutgoingHttpHeaders; signal: AbortSignal },
  ): Promise<ClientRequest>;
  /** A bare connection to the URL's host and port. */
  connect(url: URL, signal: AbortSignal): Promise<Socket>;
  cookiesFor(url: URL): string | undefined;
  hasCookies: boolean;
  as(identity: Identity): Guard;
}

/** The system's resolver cannot be stopped, only left behind. */
async function resolve(host: string, signal: AbortSignal) {
  const stopped = Promise.withResolvers<never>();
  using _listener = addAbortListener(signal, () => stopped.reject(signal.reason));
  const found = lookup(host, { all: true }).catch(() => {
    throw new Failure('unreachable', `The name ${host} does not resolve. Check the link's spelling.`, 'retry');
  });
  return await Promise.race([found, stopped.promise]);
}

export function openGuard(allowed: AllowedHost[], { proxy, cookies = [] }: Identity = {}): Guard {
  /** Resolves the name once and pins the checked addresses, so a second DNS answer cannot swap them. */
  async function route(url: URL, signal: AbortSignal) {
    const { host, port } = endpointOf(url);
    const found = await resolve(host, signal);
    const open = found.filter(({ address }) => mayConnect({ host, address, port }, allowed));
    if (open.length === 0) {
      const help = `To fetch from it, the operator adds ${url.hostname}:${port} to TAPELOFT_ALLOW_HOSTS.`;
      throw new Failure('forbidden_host', `${host} is a private address. ${help}`);
    }
    const pinned: LookupFunction = (_name, _options, done) => done(null, open);
    // Node gives up on an address after 250 ms by default, which is less than a handshake across the world.
    const patience = { autoSelectFamily: true, autoSelectFamilyAttemptTimeout: 2000, timeout: maxSilence };
    return { host, port, lookup: pinned, signal, ...patience };
  }

  /** With a proxy, both it and the site behind it must pass. */
  async function connectTo(url: URL, signal: AbortSignal) {
    const target = await route(url, signal);
    const socket = connect(proxy ? await route(proxy, signal) : target);
    socket.on('timeout', () => socket.destroy(new Error(`silent for ${maxSilence / second} seconds`)));
    await once(socket, 'connect');
    return proxy ? tunnel(socket, proxy, url) : socket;
  }

  return {
    connect: connectTo,
    cookiesFor: (url) => cookieHeader(cookies, url, Date.now()),
    hasCookies: cookies.length > 0,
    as: (identity) => openGuard(allowed, identity),

    async request(url, { signal, ...outgoing }) {
      const isSecure = url.protocol === 'https:';
      const target = { ...(await route(url, signal)), ...outgoing };
      if (!proxy) return (isSecure ? https : http)(url, { ...target, agent: false });
      // Most HTTP proxies tunnel only to port 443, and want a plain request handed to them whole.
      if (!isSecure && proxy.protocol === 'http:') {
        const headers = { host: url.host, ...outgoing.headers, ...proxyHeaders(proxy) };
        const path = url.origin + url.pathname + url.search;
        const { host, ...toProxy } = await route(proxy, signal);
        return http(url, { ...outgoing, ...toProxy, hostname: host, headers, path, agent: false });
      }
      const socket = await connectTo(url, signal);
      const servername = isIP(target.host) ? undefined : target.host;
      const createConnection = () => (isSecure ? secure({ socket, host: target.host, servername }) : socket);
      return (isSecure ? https : http)(url, { ...target, defaultPort: isSecure ? 443 : 80, createConnection });
    },
  };
}

/** A guard that lets through one service of the operator's choosing, wherever it runs. */
export const guardFor = (service: URL) => openGuard([endpointOf(service)]);
