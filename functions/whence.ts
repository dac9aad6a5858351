import type { Whence } from '../shared/accounts/throttle.ts';
import type { Request } from './http.ts';

/** Browsers set this header themselves, and no page can change it. */
export const whenceOf = ({ address, headers }: Request): Whence => ({
  address,
  isCrossSite: ['cross-site', 'same-site'].includes(headers['sec-fetch-site'] ?? ''),
});
