// How names are compared: without case, accents or punctuation.

/** Letters that Unicode does not take apart into a base and an accent. */
const lookAlikes: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ł: 'l',
  ı: 'i',
  ς: 'σ',
};
const lookAlike = new RegExp(`[${Object.keys(lookAlikes).join('')}]`, 'g');

/** Scripts without spaces between words. Each character counts as a word, so any run of them can be found. */
const unspaced = /[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Hangul}\p{Script=Thai}ー]/gu;

export const articles = ['The', 'El', 'La', 'Los', 'Las', 'Le', 'Les'];
const leadingArticle = new RegExp(`^(${articles.join('|')}) +(?=\\S)`, 'i');

export const plain = (text: string) =>
  text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .normalize('NFC')
    .toLowerCase()
    .replace(lookAlike, (letter) => lookAlikes[letter] ?? letter);

/** The Beatles sort under B. */
export const sortName = (name: string) => plain(name.replace(leadingArticle, ''));

const wordsOf = (text: string) =>
  plain(text)
    .replace(/['’]/g, '')
    .replace(unspaced, ' $& ')
    .match(/[\p{L}\p{N}]+/gu) ?? [];

/** What goes into the search index. AC/DC and R.E.M. also go in as one word each. */
export function indexedWords(...texts: (string | null | undefined)[]): string {
  const text = texts.join(' ');
  const runTogether = text.match(/[\p{L}\p{N}]+(?:[^\p{L}\p{N}\s][\p{L}\p{N}]+)+/gu) ?? [];
  return [...wordsOf(text), ...runTogether.map((term) => wordsOf(term).join(''))].join(' ');
}

/** An FTS5 query in which every word of the user's must start some word. It holds letters and digits only. */
export function searchExpression(query: string): string | undefined {
  const typed = query
    .split(/\s+/)
    .flatMap((term) => (term.match(unspaced) ? [wordsOf(term).join(' ')] : wordsOf(term)));
  return (
    typed
      .slice(0, 20)
      .map((words) => `"${words}"*`)
      .join(' ') || undefined
  );
}
