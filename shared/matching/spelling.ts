// Whether two spellings are of one name.

import { plain } from '../catalog/words.ts';

const kanaGap = 'ア'.charCodeAt(0) - 'あ'.charCodeAt(0);

/** Words of letters and digits, without case or accents, with single spaces between. */
export const spelled = (text: string) =>
  plain(text)
    .replace(/[ァ-ヶ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) - kanaGap))
    .replace(/['’‘`´ʼ׳]/g, '')
    .replace(/[٠-٩]/g, (digit) => String(digit.charCodeAt(0) - '٠'.charCodeAt(0)))
    .replace(/(?<=\p{L})!(?=\p{L})/gu, 'i')
    .replace(/[&+]/g, ' and ')
    .replace(/(?<=\p{L})\$|\$(?=\p{L})/gu, 's')
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();

const pairs = (letters: string, sounds: string) =>
  [...letters].map((letter, place): [string, string] => [letter, sounds.split(',')[place] ?? '']);
const inLatin = new Map([
  ...pairs(
    'абвгдежзиклмнопрстуфхцчшщъыьэюяієґ',
    'a,b,v,g,d,e,zh,z,i,k,l,m,n,o,p,r,s,t,u,f,h,ts,ch,sh,sch,,i,,e,iu,ia,i,e,g',
  ),
  ...pairs('αβγδεζηθικλμνξοπρστυφχψω', 'a,v,g,d,e,z,i,th,i,k,l,m,n,x,o,p,r,s,t,i,f,h,ps,o'),
]);

/** Roughly how it sounds, so that Cyrillic and Greek meet the many ways of writing them in Latin letters. */
const sounded = (words: string) =>
  [...words.replace(/ου/g, 'u').replace(/μπ/g, 'b').replace(/ντ/g, 'd')]
    .map((letter) => inLatin.get(letter) ?? letter)
    .join('')
    .replace(/ou/g, 'u')
    .replace(/kh/g, 'h')
    .replace(/[yj]/g, 'i')
    .replace(/c(?!h)/g, 'k')
    .replace(/(.)\1+/g, '$1');

const scripts = ['Cyrillic', 'Greek', 'Hangul', 'Hiragana', 'Han', 'Arabic', 'Hebrew', 'Devanagari', 'Thai'].map(
  (name) => new RegExp(`\\p{Script=${name}}`, 'u'),
);
export const isLatin = (words: string) => !scripts.some((script) => script.test(words));

function editsBetween(a: string, b: string): number {
  let [before, last] = [[] as number[], Array.from({ length: b.length + 1 }, (_, column) => column)];
  for (let row = 1; row <= a.length; row++) {
    const next = [row];
    for (let column = 1; column <= b.length; column++) {
      const isSwap = a[row - 1] === b[column - 2] && a[row - 2] === b[column - 1];
      next[column] = Math.min(
        (last[column] ?? 0) + 1,
        (next[column - 1] ?? 0) + 1,
        (last[column - 1] ?? 0) + Number(a[row - 1] !== b[column - 1]),
        isSwap ? (before[column - 2] ?? Infinity) + 1 : Infinity,
      );
    }
    [before, last] = [last, next];
  }
  return last[b.length] ?? 0;
}

/** From 0 to 1, for text that is `spelled`. Spaces do not count. */
export function likeness(a: string, b: string): number {
  const [one, other] = [a, b].map((words) => (isLatin(a) === isLatin(b) ? words : sounded(words)).replaceAll(' ', ''));
  if (!one || !other) return 0;
  if (one === other) return 1;
  const share = 1 - editsBetween(one, other) / Math.max(one.length, other.length);
  // Traditional and simplified Chinese differ in some characters, place for place.
  const mayBeSimplified =
    one.length === other.length &&
    (share > 0.5 || (share === 0.5 && one.length > 2)) &&
    /^\p{Script=Han}+$/u.test(one + other);
  return mayBeSimplified ? Math.max(share, 0.85) : share;
}
