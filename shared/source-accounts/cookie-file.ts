// The Netscape format, which browser extensions write and yt-dlp reads.
import { invalid } from '../faults.ts';
import type { Cookie } from '../outbound/cookies.ts';

const httpOnly = /^#HttpOnly_/i;
/** An editor turns tabs into spaces, and a spreadsheet into commas or semicolons. The first flag shows which. */
const separatorIn = /^[^\s,;]+([\t,;]| +)(?=true|false)/i;

/** Never quotes the file in an error, since every line is a secret. */
export function readCookieFile(text: string): Cookie[] {
  if (/^\s*[[{]/.test(text)) throw invalid('cookies', 'this is JSON; export them in the Netscape format, cookies.txt');
  const lines = text.replaceAll('\0', '').split('\n');
  return lines.flatMap((whole, index) => {
    const line = whole.trimStart().replace(httpOnly, '');
    if (!line || line.startsWith('#')) return [];
    const cookie = cookieIn(line);
    if (!cookie) throw invalid('cookies', `line ${index + 1} is not a cookie with the seven fields of cookies.txt`);
    return [cookie];
  });
}

function cookieIn(line: string): Cookie | undefined {
  const separator = separatorIn.exec(line)?.[1];
  if (!separator) return undefined;
  const [host = '', subdomains = '', path = '', secure = '', expires = '', name, ...rest] = line.split(
    separator.startsWith(' ') ? / +/ : separator,
  );
  const value = rest.join(separator.charAt(0)).trim();
  const isWhole = name !== undefined && /^(true|false)$/i.test(secure) && /^-?\d{0,18}(\.\d+)?$/.test(expires);
  if (!isWhole || /[^\x20-\x7e]/.test(host + name + value) || /\p{Cc}/u.test(path)) return undefined;
  const hasSubdomains = host.startsWith('.') || /true/i.test(subdomains);
  return {
    domain: host.toLowerCase().replace(/^\.?/, hasSubdomains ? '.' : ''),
    path: path || '/',
    isSecure: /true/i.test(secure),
    expires: Math.max(0, Math.floor(Number(expires))),
    name,
    value,
  };
}

export function writeCookieFile(cookies: Cookie[]): string {
  const flag = (isSet: boolean) => (isSet ? 'TRUE' : 'FALSE');
  const lines = cookies.map(({ domain, path, isSecure, expires, name, value }) =>
    [domain, flag(domain.startsWith('.')), path, flag(isSecure), expires, name, value].join('\t'),
  );
  return `${['# Netscape HTTP Cookie File', ...lines.sort()].join('\n')}\n`;
}
