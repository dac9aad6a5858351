/** Regular expressions are all that esbuild leaves unescaped. One such letter makes V8 hold the whole script as UTF-16. */
export const inAscii = (code: string) =>
  code.replace(/[\u0080-\uffff]/g, (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`);
