import { second } from '../time.ts';

export interface Cookie {
  /** With a leading dot, it holds for subdomains too. */
  domain: string;
  path: string;
  isSecure: boolean;
  /** In seconds; 0 for one that lasts a session. */
  expires: number;
  name: string;
  value: string;
}

export const hasLapsed = ({ expires }: Cookie, now: number) => expires > 0 && expires * second <= now;

/** What a browser with these cookies would send to the URL, by RFC 6265. */
export function cookieHeader(cookies: Cookie[], { hostname, pathname, protocol }: URL, now: number) {
  const fitting = cookies.filter(
    (cookie) =>
      (cookie.domain.startsWith('.') ? `.${hostname}`.endsWith(cookie.domain) : hostname === cookie.domain) &&
      `${pathname}/`.startsWith(cookie.path.replace(/\/?$/, '/')) &&
      (protocol === 'https:' || !cookie.isSecure) &&
      !hasLapsed(cookie, now),
  );
  return fitting.map(({ name, value }) => (name ? `${name}=${value}` : value)).join('; ') || undefined;
}
