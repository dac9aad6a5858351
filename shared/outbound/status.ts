import { Failure } from '../jobs/failure.ts';
import { hour, second } from '../time.ts';

/** What an HTTP error status means for the job that met it. */
export function failureForStatus(status: number, host: string, retryAfter?: string): Failure {
  const answer = `${host} answered ${status}`;
  if (status === 404 || status === 410) {
    return new Failure('not_found', `${answer}: nothing is at this link. Check it in a browser.`);
  }
  if (status === 401 || status === 402 || status === 451) {
    return new Failure(
      'restricted',
      `${answer}: this needs a sign-in or is not offered here. Use a public link, or a source account.`,
    );
  }
  if (status === 407) return new Failure('restricted', `The account's proxy answered 407. Check its password.`);
  if (status === 403) return blocked(answer);
  const wait = waitAskedFor(retryAfter, Date.now());
  if (status === 429) return new Failure('blocked', `${answer}: too many requests. Waiting helps.`, 'retry', wait);
  if (status === 408 || status >= 500) {
    return new Failure('unreachable', `${answer}: the site has trouble. Try again later.`, 'retry', wait);
  }
  if (status < 400) return new Failure('unsupported', `${answer}: its redirects loop or lead nowhere.`);
  return new Failure('unsupported', `${answer}. Check the link in a browser.`);
}

/** `pause` is for a refusal that holds for the whole site. */
export const blocked = (sign: string, pause = 0) =>
  new Failure(
    'blocked',
    `${sign}: the site refuses this request. The link may have expired, or the site may block datacenter ` +
      'addresses. A fresh link, a newer yt-dlp, a source account with cookies or a proxy, or a worker on a ' +
      'home connection helps.',
    'reject',
    pause,
  );

/** `Retry-After` in milliseconds, whether it gives seconds or a date. A day is the most that we wait. */
export function waitAskedFor(header: string | undefined, now: number): number {
  const wait = /^\d+$/.test(header ?? '') ? Number(header) * second : Date.parse(header ?? '') - now;
  return Math.min(Math.max(wait || 0, 0), 24 * hour);
}
