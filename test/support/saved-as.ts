const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const crlf = (text) => text.replaceAll('\n', '\r\n');

/** The bytes of a text as different programs save it. The legacy code page holds the letters of Latin-1. */
export const savedAs = Object.entries({
  'UTF-8 with a BOM and CRLF': (text) => Buffer.from(`\ufeff${crlf(text)}`),
  'UTF-16 LE': (text) => utf16(crlf(text)),
  'UTF-16 BE': (text) => utf16(text).swap16(),
  'UTF-16 without a BOM': (text) => Buffer.from(text, 'utf16le'),
  'Windows-1252': (text) => Buffer.from(crlf(text), 'latin1'),
  'CR alone': (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'blank lines around it': (text) => Buffer.from(`\n\n${text}\n\n`),
  'no last line end': (text) => Buffer.from(text.trimEnd()),
});
