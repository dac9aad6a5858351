import { resolve } from 'node:path';
import type { Command } from 'commander';
import { checkToolsQuickly, pathWithTools } from '../../infra/local/tools.ts';
import { usualDataFolder } from '../../infra/project.ts';
import { show, wholeNumber } from '../output.ts';

interface Options {
  port: number;
  host: string;
  data: string;
  demo?: boolean;
}

export function serveCommand(program: Command) {
  program
    .command('serve')
    .description('run Tapeloft on this machine')
    .option('--port <number>', 'the one port that it opens', wholeNumber, 4747)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--data <folder>', 'where everything is kept', usualDataFolder)
    .option('--demo', 'generate an album and take it through the pipeline')
    .action(serve);
}

async function serve(options: Options, command: Command) {
  process.env.PATH = pathWithTools();
  const data = resolve(options.data);
  // Loaded only here, so that the other commands start quickly.
  const { startLocal } = await import('../../infra/local/runtime.ts');
  const [local, tools] = await Promise.all([
    startLocal({ ...options, data, environment: process.env }),
    checkToolsQuickly(),
  ]);
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(signal, () => local.stop().finally(() => process.exit()));
  }

  for (const { detail } of tools.filter(({ level }) => level !== 'ok')) console.error(`Note: ${detail}`);
  const { username, generatedPassword: password, isNew } = local.admin;
  const lines = [`Tapeloft is at ${local.url}`, `Its data is in ${data}`];
  if (password) {
    lines.push('', 'The first admin, shown only this once:', `  username: ${username}`, `  password: ${password}`);
  } else if (isNew) lines.push('', `The first admin is "${username}", with the password from TAPELOFT_ADMIN_PASSWORD.`);
  show(
    command,
    { url: local.url, data, admin: password || isNew ? { username, password } : undefined },
    lines.join('\n'),
  );
  await local.forgetGeneratedPassword();

  if (!local.demo) return;
  const { job, paths } = await local.demo.run();
  const outcome = job.status === 'completed' ? `is in the library of "${username}":` : `${job.status}: ${job.message}`;
  const report = ['', `The demo album from ${local.demo.url} ${outcome}`, ...paths.map((path) => `  ${path}`)];
  show(command, { demo: { url: local.demo.url, status: job.status, paths } }, report.join('\n'));
}
