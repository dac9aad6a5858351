import { isUtf8 } from 'node:buffer';
import { analyse } from 'chardet';

/**
 * Reads a text file as it was saved: UTF-8, UTF-16 or a legacy code page, with any line ends.
 * What the file says of itself counts only where its bytes leave a doubt, since an editor does not update that.
 */
export function decodeText(bytes: Uint8Array, declared?: string): string {
  return decoderFor(bytes, declared).decode(bytes).replace(/\r\n?/g, '\n');
}

function decoderFor(bytes: Uint8Array, declared = '') {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return new TextDecoder('utf-16le');
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return new TextDecoder('utf-16be');
  if (isUtf8(bytes) || isMostlyUtf8(bytes)) return new TextDecoder();
  try {
    return new TextDecoder((/^(utf|us-ascii|$)/i.test(declared) ? guess(bytes) : declared) ?? 'windows-1252');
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
