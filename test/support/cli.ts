import { execFile } from 'node:child_process';
import { newFolder } from './folders.ts';
import { cliPath } from './stack.ts';

/** The `tapeloft` command, with a home and a working folder of its own. */
export function cliIn(environment = {}) {
  const folder = newFolder();
  const env = { ...process.env, XDG_CONFIG_HOME: folder, ...environment };
  function tapeloft(args, input = '') {
    return new Promise((resolve) => {
      const child = execFile(process.execPath, [cliPath, ...args], { cwd: folder, env }, (error, stdout, stderr) =>
        resolve({ code: error?.code ?? 0, stdout, stderr }),
      );
      child.stdin.end(input);
    });
  }
  return { folder, tapeloft, json: async (...args) => JSON.parse((await tapeloft([...args, '--json'])).stdout) };
}
