import { transform } from 'esbuild';
import { inAscii } from './ascii.ts';
import { cutIntoPieces } from './cut.ts';
import { type Contents, contentsFile, keyOf, pieceOf, piecesFile, scopeName } from './layout.ts';

const border = 'nextPiece$();';

const piecesNamedIn = (text: string) =>
  text
    .split(`${scopeName}.`)
    .slice(1)
    .map((rest) => pieceOf(/^[\w$]*/.exec(rest)?.[0] ?? ''));

/** Turns a script that esbuild has not minified into the files that `load.ts` reads, by their names. */
export async function packPieces(script: string) {
  const pieces = cutIntoPieces(script);
  const places = pieces.flatMap(({ names }, piece) =>
    names.map((name) => [name, `${scopeName}.${keyOf(name, piece)}`]),
  );
  // No piece declares these names, so esbuild takes them for globals, and replaces each that no local one hides.
  const { code } = await transform(pieces.map((piece) => piece.code + border).join('\n'), {
    define: Object.fromEntries(places),
    target: 'node24',
    minifyWhitespace: true,
    logLevel: 'error',
  });
  const texts = inAscii(code).split(border);
  if (texts.length !== pieces.length + 1) throw new Error('The borders between the pieces have not survived');

  // A module that is there only for its effects has no first use to wait for.
  const used = new Set(texts.flatMap((text, piece) => piecesNamedIn(text).filter((other) => other !== piece)));
  const first = pieces.flatMap(({ hasEffects }, piece) => (hasEffects && !used.has(piece) ? piece : []));
  const contents: Contents = { starts: [], lines: [], first };
  let [start, line] = [0, 0];
  for (const text of texts) {
    contents.starts.push(start);
    contents.lines.push(line);
    start += text.length + 1;
    line += text.split('\n').length;
  }
  return { [piecesFile]: texts.join('\n'), [contentsFile]: JSON.stringify(contents) };
}
