// The web app's sign-in: an ordinary token, in a cookie that no script can read.

import type { Device } from '../../shared/accounts/sign-in.ts';
import { Fault } from '../../shared/faults.ts';
import { day, second } from '../../shared/time.ts';
import type { Request } from '../http.ts';
import { whenceOf } from '../whence.ts';

export const sessionCookie = 'tapeloft_session';
export const appHeader = 'x-tapeloft-app';
/** The longest that browsers allow. */
const lifetime = 400 * day;

/** A browser lets no other origin send this header to us, and we answer no preflight that would change that. */
export function requireOwnPage({ headers }: Request) {
  if (!headers[appHeader]) {
    throw new Fault('denied', 'cross_site', `A change under the session cookie needs the header ${appHeader}.`);
  }
}

export const cookieIn = ({ cookies }: Request, name: string) =>
  cookies.find((cookie) => cookie.startsWith(`${name}=`))?.slice(name.length + 1);

/** The token that a request speaks for. An Authorization header wins over the cookie, even if it is wrong. */
export function tokenOf(request: Request): string | undefined {
  const { headers, method } = request;
  if (headers.authorization) return /^Bearer +(\S+)$/i.exec(headers.authorization)?.[1];
  const token = cookieIn(request, sessionCookie);
  if (token && method !== 'GET') requireOwnPage(request);
  return token;
}

/** `Origin` tells of HTTPS even behind a proxy that does not. */
export function setCookie({ headers, baseUrl }: Request, pair: string, attributes: string[], maxAge: number) {
  const isSecure = (headers.origin ?? baseUrl).startsWith('https:');
  return {
    'set-cookie': [pair, ...attributes, `Max-Age=${maxAge / second}`, ...(isSecure ? ['Secure'] : [])].join('; '),
  };
}

/** Without a token, it takes the cookie away. */
export const cookieFor = (request: Request, token = '') =>
  setCookie(request, `${sessionCookie}=${token}`, ['Path=/', 'HttpOnly', 'SameSite=Strict'], token ? lifetime : 0);

export const deviceOf = (request: Request, name: string): Device => ({
  ...whenceOf(request),
  name,
  client: request.headers['user-agent'],
});
