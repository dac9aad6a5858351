import { lookup } from 'node:dns/promises';
import type { LookupFunction } from 'node:net';
import { Failure } from '../jobs/failure.ts';
import { type AllowedHost, mayConnect } from './rules.ts';

/** The one way out. Every connection to a host that a user named gets its options from here. */
export function openGuard(allowed: AllowedHost[]) {
  return {
    /** Resolves the name once and pins the checked addresses, so a second DNS answer cannot swap them. */
    async route(url: URL) {
      const host = url.hostname.replace(/^\[|\]$/g, '');
      const port = Number(url.port) || (url.protocol === 'https:' ? 443 : 80);
      const found = await lookup(host, { all: true }).catch(() => {
        throw new Failure('unreachable', `The name ${host} does not resolve. Check the link's spelling.`, 'retry');
      });
      const open = found.filter(({ address }) => mayConnect({ host, address, port }, allowed));
      if (open.length === 0) {
        const help = `To fetch from it, the operator adds ${url.hostname}:${port} to TAPELOFT_ALLOW_HOSTS.`;
        throw new Failure('forbidden_host', `${host} is a private address. ${help}`);
      }
      const pinned: LookupFunction = (_name, _options, done) => done(null, open);
      // Node gives up on an address after 250 ms by default, which is less than a handshake across the world.
      return { host, port, lookup: pinned, autoSelectFamily: true, autoSelectFamilyAttemptTimeout: 2000 };
    },
  };
}

export type Guard = ReturnType<typeof openGuard>;
