// The script of a bundle in pieces. It compiles and runs each piece when one of its variables is first used.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import { onFirstUse } from '../../shared/on-first-use.ts';
import { type Contents, contentsFile, pieceOf, piecesFile, scopeName, standInName } from './layout.ts';

export function loadPieces(folder: string, module: object, require: (id: string) => unknown) {
  const filename = join(folder, piecesFile);
  const code = readFileSync(filename);
  const { starts, lines, first }: Contents = JSON.parse(readFileSync(join(folder, contentsFile), 'utf8'));
  const head = `(function (${scopeName}, ${standInName}, module, require) {'use strict';`;
  const begun = new Set<number>();

  function run(piece: number) {
    if (begun.has(piece)) return;
    begun.add(piece);
    try {
      const source = `${head}${code.toString('latin1', starts[piece], starts[piece + 1])}})`;
      const script = new Script(source, { filename, lineOffset: lines[piece], columnOffset: -head.length });
      script.runInThisContext({ displayErrors: false })(scope, onFirstUse, module, require);
    } catch (error) {
      // The next use must fail too, rather than find the variable undefined.
      begun.delete(piece);
      throw error;
    }
  }

  // A variable that has been set is the scope's own property, so only its first use gets as far as the prototype.
  const unset: ProxyHandler<object> = {
    get(_, key: string) {
      run(pieceOf(key));
      return Object.hasOwn(scope, key) ? scope[key] : undefined;
    },
    set(_, key: string, value) {
      run(pieceOf(key));
      return Reflect.defineProperty(scope, key, { value, writable: true });
    },
  };
  // Without a prototype it begins as a dictionary, so V8 makes no new shape for each variable.
  const scope: Record<string, unknown> = Object.setPrototypeOf(Object.create(null), new Proxy({}, unset));
  first.forEach(run);
}
