// Divides esbuild's script into pieces: as a rule one for each top-level variable or function.
import { type Comment, type Expression, type Node, type Pattern, type Program, parse } from 'acorn';
import { standInName } from './layout.ts';

type Statement = Program['body'][number];

export interface Piece {
  /** The variables that it sets. */
  names: string[];
  /** It assigns them, and declares none. */
  code: string;
  /** Whether it does more than set them. */
  hasEffects?: boolean;
}

/** A key of a route table. */
const routeKey = /^[A-Z]+ \//;

export function cutIntoPieces(script: string): Piece[] {
  const textOf = ({ start, end }: Pick<Node, 'start' | 'end'>) => script.slice(start, end);
  const routes: Piece[] = [];

  /** A router reads every key of its table, but only one route, whose schemas are the costly part. */
  function withLateRoutes(value: Expression) {
    let [text, start] = ['', value.start];
    for (const entry of value.type === 'ObjectExpression' ? value.properties : []) {
      if (entry.type !== 'Property' || entry.value.type !== 'CallExpression') continue;
      if (entry.key.type !== 'Literal' || !routeKey.test(String(entry.key.value))) continue;
      const name = `route$${routes.length}`;
      routes.push({ names: [name], code: `${name} = ${textOf(entry.value)};` });
      text += `${textOf({ start, end: entry.value.start })}${standInName}(() => ${name})`;
      start = entry.value.end;
    }
    return text + textOf({ start, end: value.end });
  }

  /**
   * The key gives a function or class its name. A function in a piece of its own is about to be called, and brackets
   * have V8 compile it at once, where it would otherwise skim it first.
   */
  const named = (name: string, text: string, isAlone: boolean): Piece => ({
    names: [name],
    code: `${name} = { ${name}: ${isAlone ? `(${text})` : text} }.${name};`,
  });

  function piecesOf(statement: Statement, isAlone: boolean): Piece[] {
    if (statement.type === 'ClassDeclaration') throw new Error('esbuild has left a class declaration at the top level');
    if (statement.type === 'FunctionDeclaration') {
      const { start, end, id } = statement;
      return [named(id.name, textOf({ start, end: id.start }) + textOf({ start: id.end, end }), isAlone)];
    }
    if (statement.type !== 'VariableDeclaration') return [{ names: [], code: textOf(statement) }];
    return statement.declarations.map(({ id, init }) => {
      const names = namesIn(id);
      if (!init) return { names, code: `${textOf(id)} ??= undefined;` };
      if (id.type === 'Identifier' && /(Function|Class)Expression$/.test(init.type))
        return named(id.name, textOf(init), isAlone);
      return { names, code: `(${textOf(id)} = (${withLateRoutes(init)}));` };
    });
  }

  const isHoisted = (statement: Statement) => Number(statement.type === 'FunctionDeclaration');
  const isDeclaration = (statement: Statement) =>
    statement.type.endsWith('Declaration') || namespaceFilledBy(textOf(statement));

  function piecesOfModule(statements: Statement[]): Piece[] {
    const isDivisible = statements.every(isDeclaration);
    const own = statements.toSorted((a, b) => isHoisted(b) - isHoisted(a)).flatMap((one) => piecesOf(one, isDivisible));
    // Any other statement may change any of its module's variables, so they all run together, in their order.
    if (!isDivisible) return [{ ...joined(own), hasEffects: true }];
    return [...Map.groupBy(own, ({ code, names }) => namespaceFilledBy(code) ?? names[0]).values()].map(joined);
  }

  const pieces = modulesOf(script).flatMap(piecesOfModule);
  return [...pieces, ...routes];
}

/** esbuild makes the object of an `import *` in two steps, which concern nothing else in the module. */
const namespaceFilledBy = (code: string) => /^__export\(([\w$]+),/.exec(code)?.[1];

const joined = (pieces: Piece[]): Piece => ({
  names: pieces.flatMap(({ names }) => names),
  code: pieces.map(({ code }) => code).join('\n'),
});

/** The statements of each source file. esbuild puts the file's path in a comment before them. */
function modulesOf(script: string): Statement[][] {
  const comments: Comment[] = [];
  const { body } = parse(script, { ecmaVersion: 'latest', onComment: comments });
  const headings = comments.filter(({ start, value }) => script[start - 1] === '\n' && /^ (?!@__)/.test(value));
  const modules = new Map<string | undefined, Statement[]>();
  let passed = 0;
  for (const statement of body.filter((statement) => !('directive' in statement))) {
    while ((headings[passed]?.start ?? Infinity) < statement.start) passed++;
    // The statement that exports the handler counts as a file of its own, so that it runs at the start.
    const path = script.startsWith('module.exports =', statement.start) ? 'exports' : headings[passed - 1]?.value;
    const statements = modules.get(path) ?? [];
    statements.push(statement);
    // Set anew, so that a file stands where its last statement does.
    modules.delete(path);
    modules.set(path, statements);
  }
  return [...modules.values()];
}

function namesIn(pattern: Pattern | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap((entry) => namesIn(entry.type === 'Property' ? entry.value : entry));
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    case 'RestElement':
      return namesIn(pattern.argument);
    default:
      return [];
  }
}
