import { readFile } from 'node:fs/promises';
import type { Plugin } from 'esbuild';

/**
 * esbuild wraps whatever an `import()` can reach in functions that run whole modules, and such a function cannot be cut.
 * Pieces are late anyway, so our own `import()`s and the SDK's one become plain imports.
 */
export const staticImports: Plugin = {
  name: 'static-imports',
  setup: (build) =>
    build.onLoad({ filter: /(functions|shared).*\.ts$|HttpProtocol\.js$/ }, async ({ path }) => {
      const imports: string[] = [];
      const source = (await readFile(path, 'utf8')).replace(/(?<=await |=> )import\((['"][^'"]+['"])\)/g, (_, from) => {
        const name = `imported$${imports.length}`;
        imports.push(`import * as ${name} from ${from};`);
        return `Promise.resolve(${name})`;
      });
      if (imports.length === 0) return undefined;
      return { contents: [source, ...imports].join('\n'), loader: path.endsWith('.ts') ? 'ts' : 'js' };
    }),
};
