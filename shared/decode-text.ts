import { isUtf8 } from 'node:buffer';
import { analyse } from 'chardet';

/**
 * Reads a text file as it was saved: UTF-8, UTF-16 or a legacy code page, with any line ends.
 * What the file says of itself counts only where its bytes leave a doubt, since an editor does not update that.
 */
export function decodeText(bytes: Uint8Array, declared?: string): string {
  return decoderFor(bytes, declared).decode(bytes).replace(/\r\n?/g, '\n');
}

/** The line from which a reading may be wrong, and why. Nothing for a file in sound Unicode. */
export function doubtAbout(bytes: Uint8Array): { line: number; message: string } | undefined {
  const { encoding } = decoderFor(bytes);
  const isGuess = !encoding.startsWith('utf');
  const doubtful = isGuess ? /\P{ASCII}/u : /\ufffd/;
  const lines = decodeText(bytes).split('\n');
  const line = lines.findIndex((text) => doubtful.test(text)) + 1;
  const cause = isGuess ? `the file is not in UTF-8, and was read as ${encoding}` : 'a character cannot be read';
  return line > 0 ? { line, message: `${cause}; if the text looks wrong, save the file as UTF-8` } : undefined;
}

function decoderFor(bytes: Uint8Array, declared = '') {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return new TextDecoder('utf-16le');
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return new TextDecoder('utf-16be');
  if (isUtf8(bytes) || isMostlyUtf8(bytes)) return new TextDecoder();
  const saysNothing = /^(utf|us-ascii|$)/i.test(declared);
  try {
    return new TextDecoder(saysNothing ? (guessOtherScript(bytes) ?? guess(bytes) ?? 'windows-1252') : declared);
  } catch {
    // The detector knows a few encodings that the decoder does not.
    return new TextDecoder('windows-1252');
  }
}

/** One stray byte in UTF-8 should cost one character. In a legacy code page, few pairs of bytes happen to be valid. */
function isMostlyUtf8(bytes: Uint8Array): boolean {
  const foreign = new TextDecoder().decode(bytes).replace(/\p{ASCII}+/gu, '');
  const valid = foreign.replaceAll('\ufffd', '').length;
  return valid > 0 && valid >= 2 * (foreign.length - valid) - 1;
}

/** A few accents do not tell one Latin code page from another, and the Western one is by far the most common. */
function guess(bytes: Uint8Array): string | undefined {
  const [best, ...others] = analyse(bytes);
  const western = others.find(({ name }) => name === 'ISO-8859-1' || name === 'windows-1252');
  const isVague = best && best.confidence < 25 && /^(ISO-8859-[29]|windows-125[047])$/.test(best.name);
  return isVague && western && western.confidence >= 0.6 * best.confidence ? western.name : best?.name;
}

/** Two or more pairs of bytes outside ASCII, at the start of a word. The second of a pair in Shift JIS may be inside it. */
const wordOfOtherScript = /(?<![A-Za-z\x80-\xff])(?:[\x80-\xff]{2}|[\x81-\x9f][\x40-\x7e]){2,50}[\x80-\xff]?/g;
/** Curly quotes and rows of dashes make such pairs too. */
const notWesternSign = /[\x81-\x84\x86-\x90\x98-\x9f\xc0-\xff]/;
const latinPage = /^(ASCII|ISO-8859-[129]|windows-125[02478])$/;
const sampleBytes = 4096;

/** Markup and paths outweigh a title in Cyrillic or Chinese, so the detector is shown such words alone, over and over. */
function guessOtherScript(bytes: Uint8Array): string | undefined {
  const text = Buffer.from(bytes).toString('latin1');
  const found = text.matchAll(wordOfOtherScript).filter(([word]) => notWesternSign.test(word));
  const words = Array.from(found.take(sampleBytes), ([word]) => `${word} `).join('');
  const foreignIn = (part: string) => part.replace(/\p{ASCII}+/gu, '').length;
  if (2 * foreignIn(words) <= Math.min(foreignIn(text), sampleBytes)) return undefined;
  const sample = Buffer.from(words.repeat(Math.ceil(sampleBytes / words.length)), 'latin1');
  return analyse(sample).find(({ name }) => !latinPage.test(name))?.name ?? 'windows-1251';
}
