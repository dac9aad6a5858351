import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { build } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { loadPieces } from '../../infra/pieces/load.ts';
import { packPieces } from '../../infra/pieces/pack.ts';
import { staticImports } from '../../infra/pieces/static-imports.ts';
import { newFolder } from '../support/folders.ts';

/** The exports of `main.ts`, bundled and loaded as an API function is. */
async function inPieces(modules) {
  const folder = newFolder();
  const write = (files) => Object.entries(files).map(([name, text]) => writeFileSync(join(folder, name), text));
  write(modules);
  const options = { absWorkingDir: folder, bundle: true, write: false, format: 'cjs', platform: 'node' };
  const { outputFiles } = await build({ ...options, entryPoints: ['main.ts'], plugins: [staticImports] });
  write(await packPieces(outputFiles[0].text));
  const module = { exports: {} };
  loadPieces(folder, module, createRequire(import.meta.url));
  return module.exports;
}

describe('a bundle in pieces', () => {
  it('makes a variable when it is first used, and only then', async () => {
    const main = await inPieces({ 'main.ts': `export const made = []; export const one = made.push('one');` });
    expect(main.made).toEqual([]);
    expect([main.one, main.one, main.made]).toEqual([1, 1, ['one']]);
  });

  it('makes only the route that is asked for', async () => {
    const main = await inPieces({
      'main.ts': `export const made = [];
        const route = (name) => (made.push(name), { name });
        const some = { 'GET /a': route('a'), 'POST /b': route('b') };
        export const routes = { ...some };`,
    });
    expect(Object.entries(main.routes)).toHaveLength(2);
    expect({ ...main.routes['POST /b'] }).toEqual({ name: 'b' });
    expect(main.made).toEqual(['b']);
  });

  it('keeps a value that is assigned before it is read', async () => {
    const main = await inPieces({
      'main.ts': `let count = 5, last;
        export const reset = () => { [count, last] = [0, 'reset']; };
        export const next = () => ({ count: ++count, last });`,
    });
    main.reset();
    expect(main.next()).toEqual({ count: 1, last: 'reset' });
  });

  it("runs a module's statements in their order, before any of its variables is seen", async () => {
    const main = await inPieces({
      'main.ts': `export { before, list } from './list.ts';`,
      'list.ts': `export const list = [first()]; export const before = [...list]; list.push(2);
        function first() { return 1; }`,
    });
    expect([main.list, main.before]).toEqual([[1, 2], [1]]);
  });

  it('runs at the start a module that is there only for its effects', async () => {
    const main = await inPieces({
      'main.ts': `import './plug-in.ts'; export { known } from './known.ts';`,
      'plug-in.ts': `import { known } from './known.ts'; const name = String('plug-in'); known.push(name);`,
      'known.ts': 'export const known = [];',
    });
    expect(main.known).toEqual(['plug-in']);
  });

  it('fails at each use of a variable that cannot be made', async () => {
    const main = await inPieces({ 'main.ts': `export const broken = JSON.parse('{');` });
    expect(() => main.broken).toThrow('JSON');
    expect(() => main.broken).toThrow('JSON');
  });

  it('keeps names, strictness, patterns and letters outside ASCII', async () => {
    const main = await inPieces({
      'main.ts': `const { a, b: [c = 2], ...rest } = { a: 1, b: [], d: 3 };
        function self() { return this; }
        export class Refusal extends Error {}
        export const look = (a2 = { a }) => [a2, c, rest, self(), self.name, /é/.test('é')];`,
    });
    expect(main.look()).toEqual([{ a: 1 }, 2, { d: 3 }, undefined, 'self', true]);
    expect(main.Refusal.name).toBe('Refusal');
  });

  it('gives an import() the same module as an import', async () => {
    const main = await inPieces({
      'main.ts': `export { list } from './list.ts'; export const late = () => import('./list.ts');`,
      'list.ts': 'export const list = [];',
    });
    expect((await main.late()).list).toBe(main.list);
  });
});
