// The Netscape format, which browser extensions write and yt-dlp reads.
import { invalid } from '../faults.ts';
import type { Cookie } from '../outbound/cookies.ts';

const httpOnly = /^("?)#HttpOnly_/i;
/** An editor turns tabs into spaces, and a spreadsheet into commas or semicolons. The first flag shows which. */
const separatorIn = /^[^\s,;]+([\t,;]| +)(?="?(true|false))/i;
const latestExpiry = 2 ** 32;

/** Never quotes the file in an error, since every line is a secret. */
export function readCookieFile(text: string): Cookie[] {
  if (/^\s*[[{]/.test(text)) throw invalid('cookies', 'this is JSON; export them in the Netscape format, cookies.txt');
  const lines = text
    .replaceAll('\0', '')
    .split('\n')
    .map((line) => line.trimStart().replace(httpOnly, '$1'));
  // What stands above the first cookie is a heading.
  const first = lines.findIndex((line) => separatorIn.test(line));
  return lines.flatMap((line, index) => {
    if (index < first || /^("?#|[\s,;"]*$)/.test(line)) return [];
    const cookie = cookieIn(line);
    if (!cookie) throw invalid('cookies', `line ${index + 1} is not a cookie with the seven fields of cookies.txt`);
    // No header can carry such a one, and an export of a whole browser should not fail for it.
    return /[^\x20-\x7e]/.test(cookie.domain + cookie.path + cookie.name + cookie.value) ? [] : [cookie];
  });
}

/** A value's own quotation marks belong to it, unless a spreadsheet has been at the line. */
function fieldsIn(line: string, separator: string): string[] {
  if (separator.startsWith(' ')) return line.split(/ +/);
  if (separator === '\t' && !line.startsWith('"')) return line.split(separator);
  const cells = line.matchAll(
    new RegExp(`(?:^|${separator})(?:"((?:[^"]|"")*)"(?=${separator}|$)|([^${separator}]*))`, 'g'),
  );
  return [...cells].map(([, quoted, plain = '']) => quoted?.replaceAll('""', '"') ?? plain);
}

function cookieIn(line: string): Cookie | undefined {
  const separator = separatorIn.exec(line)?.[1];
  if (!separator) return undefined;
  const [host = '', subdomains = '', path = '', secure = '', expires = '', name, ...rest] = fieldsIn(line, separator);
  if (name === undefined || !/^(true|false)$/i.test(secure) || Number.isNaN(Number(expires))) return undefined;
  const hasSubdomains = host.startsWith('.') || /true/i.test(subdomains);
  return {
    domain: host.toLowerCase().replace(/^\.?/, hasSubdomains ? '.' : ''),
    path: path || '/',
    isSecure: /true/i.test(secure),
    expires: Math.min(latestExpiry, Math.max(0, Math.floor(Number(expires)))),
    name,
    value: rest.join(separator.charAt(0)).trim(),
  };
}

export function writeCookieFile(cookies: Cookie[]): string {
  const flag = (isSet: boolean) => (isSet ? 'TRUE' : 'FALSE');
  const lines = cookies.map(({ domain, path, isSecure, expires, name, value }) =>
    [domain, flag(domain.startsWith('.')), path, flag(isSecure), expires, name, value].join('\t'),
  );
  return `${['# Netscape HTTP Cookie File', ...lines.sort()].join('\n')}\n`;
}
