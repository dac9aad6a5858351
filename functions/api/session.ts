// The web app's sign-in: an ordinary token, in a cookie that no script can read.
import { Fault } from '../../shared/faults.ts';
import { day, second } from '../../shared/time.ts';
import type { Request } from '../http.ts';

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

/** The token that a request speaks for. An Authorization header wins over the cookie, even if it is wrong. */
export function tokenOf(request: Request): string | undefined {
  const { headers, cookies, method } = request;
  if (headers.authorization) return /^Bearer +(\S+)$/i.exec(headers.authorization)?.[1];
  const token = cookies.find((cookie) => cookie.startsWith(`${sessionCookie}=`))?.slice(sessionCookie.length + 1);
  if (token && method !== 'GET') requireOwnPage(request);
  return token;
}

/** Without a token, it takes the cookie away. `Origin` tells of HTTPS even behind a proxy that does not. */
export function cookieFor({ headers }: Request, token?: string) {
  const attributes = ['Path=/', 'HttpOnly', 'SameSite=Strict', `Max-Age=${token ? lifetime / second : 0}`];
  if (headers.origin?.startsWith('https:')) attributes.push('Secure');
  return { 'set-cookie': [`${sessionCookie}=${token ?? ''}`, ...attributes].join('; ') };
}
