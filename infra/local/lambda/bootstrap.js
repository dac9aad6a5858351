// The inside of a local function instance or task: loads a bundle, and calls its handler for each invocation.
// It is JavaScript, since loading Node's type stripper would add a fifth to every cold start.
/** @import { ScriptOptions } from 'node:vm' */
/** @import { Invocation, InvocationResult } from './instance.ts' */
const { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } = process.getBuiltinModule('node:fs');
const { createRequire } = process.getBuiltinModule('node:module');
const { basename, dirname, join } = process.getBuiltinModule('node:path');
const { pathToFileURL } = process.getBuiltinModule('node:url');
const { deserialize, serialize } = process.getBuiltinModule('node:v8');
const vm = process.getBuiltinModule('node:vm');
const { crc32 } = process.getBuiltinModule('node:zlib');

// However the host ends, kill -9 included, this process and the tools that it started end with it.
const die = () => process.kill(-process.pid, 'SIGKILL');
process.on('disconnect', die);
if (!process.connected) die();

const bundle = process.argv[2] ?? '';
const folder = dirname(bundle);
const requireBuiltin = createRequire(bundle);

/**
 * The byte code that earlier instances have left of one file, by the line at which each script in it starts. Node's own
 * compile cache is written before anything has run, and so lacks nearly every function.
 * @param {string} path
 */
function openCodeCache(path) {
  const codePath = join(process.env.XDG_CACHE_HOME ?? '', `${basename(folder)}.${basename(path)}.code`);
  const sourceSum = crc32(readFileSync(path));
  // V8 itself would take damaged code, or that of another script of the same length.
  const sealOf = (/** @type {Buffer} */ body) => Buffer.from(Uint32Array.of(crc32(body, sourceSum)).buffer);
  /** @returns {Map<number, Buffer>} */
  function read() {
    const stored = existsSync(codePath) ? readFileSync(codePath) : Buffer.alloc(0);
    return sealOf(stored.subarray(4)).equals(stored.subarray(0, 4)) ? deserialize(stored.subarray(4)) : new Map();
  }
  const codes = read();
  /** @type {Map<number, { script: Script, keptBytes: number }>} The scripts that had no byte code to start from. */
  const fresh = new Map();

  /** More has been compiled as time goes on, until V8 begins to drop what it no longer runs. */
  function keep() {
    const grown = [...fresh].flatMap(([line, entry]) => {
      const code = entry.script.createCachedData();
      if (code.length <= entry.keptBytes) return [];
      entry.keptBytes = code.length;
      return [/** @type {const} */ ([line, code])];
    });
    if (grown.length === 0) return;
    try {
      // Other instances may have added to it since.
      const body = serialize(new Map([...read(), ...grown]));
      mkdirSync(dirname(codePath), { recursive: true });
      writeFileSync(`${codePath}.${process.pid}`, Buffer.concat([sealOf(body), body]));
      renameSync(`${codePath}.${process.pid}`, codePath);
    } catch {
      // An installation that cannot be written to only starts more slowly.
    }
  }
  return { codes, fresh, keep };
}

/** @type {Map<string, ReturnType<typeof openCodeCache>>} */
const codeCaches = new Map();

/** Starts from byte code where there is some. A bundle in pieces is given this class for its own scripts. */
class Script extends vm.Script {
  /**
   * @param {string} source
   * @param {ScriptOptions & { filename: string }} options
   */
  constructor(source, options) {
    const { filename, lineOffset = 0 } = options;
    const cache = codeCaches.get(filename) ?? openCodeCache(filename);
    codeCaches.set(filename, cache);
    super(source, { ...options, cachedData: cache.codes.get(lineOffset) });
    if (this.cachedDataRejected !== false) cache.fresh.set(lineOffset, { script: this, keptBytes: 0 });
  }
}

/** @param {string} name */
function loadScript(name) {
  const filename = join(folder, name);
  const source = `(function (module, exports, require, __dirname) {${readFileSync(filename)}\n})`;
  /** @type {{ exports: object }} */
  const module = { exports: {} };
  new Script(source, { filename }).runInThisContext()(module, module.exports, requireInScript, folder);
  return module.exports;
}

/**
 * @param {string} id
 * @returns {object}
 */
function requireInScript(id) {
  if (id === 'node:vm') return { ...vm, Script };
  return id.startsWith('./') ? loadScript(id) : requireBuiltin(id);
}

const { handler } = existsSync(join(folder, 'script.cjs'))
  ? loadScript('script.cjs')
  : await import(pathToFileURL(bundle).href);
let invocations = 0;
const tell = (/** @type {InvocationResult} */ result) => process.send?.(result);

process.on('message', async (/** @type {Invocation} */ { event, requestId, deadline }) => {
  const context = {
    awsRequestId: requestId,
    functionName: process.env.AWS_LAMBDA_FUNCTION_NAME,
    getRemainingTimeInMillis: () => deadline - Date.now(),
  };
  try {
    const payload = await handler(JSON.parse(event), context);
    if ([1, 4, 16, 64].includes(++invocations)) for (const { keep } of codeCaches.values()) keep();
    tell({ payload });
  } catch (error) {
    tell({ error: error instanceof Error ? (error.stack ?? error.message) : String(error) });
  }
});
tell({});
