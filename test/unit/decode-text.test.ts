import { describe, expect, it } from 'vitest';
import { decodeText, doubtAbout } from '../../shared/decode-text.ts';

const playlistOf = (title) => `#EXTM3U\n#EXTINF:215,${title}\nMusic/Some Artist/The Best of the Early Years/01.mp3\n`;
const savedWith = (hex) => Buffer.from(playlistOf(Buffer.from(hex, 'hex').toString('latin1')), 'latin1');

describe('a short title among English words', () => {
  it.each([
    ['Windows-1251', 'Привет мир', 'cff0e8e2e5f220ece8f0'],
    ['Windows-1253', 'Καλημέρα κόσμε', 'cae1ebe7ecddf1e120eafcf3ece5'],
    ['Windows-1255', 'שלום עולם', 'f9ece5ed20f2e5eced'],
    ['GBK', '月亮代表我的心', 'd4c2c1c1b4fab1edced2b5c4d0c4'],
    ['Shift JIS', 'こんにちは世界', '82b182f182c982bf82cd90a28a45'],
    ['EUC-KR', '아이유 - 좋은 날', 'bec6c0ccc0af202d20c1c1c0ba20b3af'],
    ['Windows-1252', 'Jäääär', '4ae4e4e4e472'],
    ['Windows-1252', '“I’m Here” ————', '9349926d2048657265942097979797'],
  ])('is read in %s: %s', (_, title, hex) => expect(decodeText(savedWith(hex))).toBe(playlistOf(title)));
});

describe('a doubt about a reading', () => {
  it('names the first line that rests on a guess, and the guess', () => {
    expect(doubtAbout(savedWith('436166e9'))).toEqual({ line: 2, message: expect.stringContaining('windows-1252') });
  });

  it('names the line of a stray byte in UTF-8', () => {
    const bytes = Buffer.concat([Buffer.from(playlistOf('Café Müller')), Buffer.of(0xe9)]);
    expect(doubtAbout(bytes)).toEqual({ line: 4, message: expect.stringContaining('cannot be read') });
  });

  it.each(['utf8', 'utf16le'])('is not raised by %s', (encoding) => {
    expect(doubtAbout(Buffer.from(playlistOf('Привет мир'), encoding))).toBeUndefined();
  });
});
