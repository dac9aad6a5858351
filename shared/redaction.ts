// What may be said of an address in a log. Subsonic puts passwords in the query, and feeds and shares are known by
// secrets in the path, so nothing is kept but what is plainly harmless.

const isWord = (segment: string) => /^[a-z-]{0,16}$/.test(segment);
const isSubsonicMethod = (segment: string) => /^[a-z]{1,40}\d?(\.view)?$/i.test(segment);

/** `/api/items/*` for `/api/items/8f3a…`. */
export function redactPath(path: string): string {
  const [, first = '', ...rest] = path.split('/', 8);
  const isHarmless = first === 'api' ? isWord : first === 'rest' ? isSubsonicMethod : () => false;
  return ['', isWord(first) ? first : '*', ...rest.map((segment) => (isHarmless(segment) ? segment : '*'))].join('/');
}

/** For text that we did not write, such as an error's message. Of another site's URL, only the host is left. */
export const redactText = (text: string) =>
  text
    .replace(/\b((?:http|ws|socks)\w{0,2}:\/\/)(?:[^\s/]*@)?([^\s/?#"']*)([^\s"]*)/gi, (_, scheme, host, rest) =>
      [scheme, host, rest && '/*'].join(''),
    )
    .replace(/(?<![\w.])\/(feeds|share|api\/shares)\/[^\s"]+/g, '/$1/*')
    .replace(/\?[\w.-]+=[^\s"]*/g, '?*')
    .replace(/\b(Bearer|Basic) +[\w.~+/=-]{16,}/g, '$1 *');

export const isSecretName = (name: string) => /password|secret|token|authorization|cookie|api_?key/i.test(name);
