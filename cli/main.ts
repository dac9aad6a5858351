import { Command } from 'commander';
import manifest from '../package.json' with { type: 'json' };
import { ApiError } from './client.ts';
import { accountCommands } from './commands/account.ts';
import { addCommand } from './commands/add.ts';
import { doctorCommands } from './commands/doctor.ts';
import { fileCommands } from './commands/files.ts';
import { jobCommands } from './commands/jobs.ts';
import { serveCommand } from './commands/serve.ts';
import { webhookCommands } from './commands/webhooks.ts';
import { printable } from './output.ts';

// npm runs a script in the project's folder, but the user's paths are relative to where they typed.
if (process.env.npm_package_name === manifest.name && process.env.INIT_CWD) process.chdir(process.env.INIT_CWD);
// A reader such as `head` may leave early.
process.stdout.on('error', () => {});

const program = new Command('tapeloft')
  .description(manifest.description)
  .version(manifest.version)
  .option('--json', 'print JSON')
  .configureHelp({ showGlobalOptions: true });

for (const register of [
  serveCommand,
  accountCommands,
  addCommand,
  jobCommands,
  fileCommands,
  webhookCommands,
  doctorCommands,
]) {
  register(program);
}

await program.parseAsync().catch((error: unknown) => {
  const detail = error instanceof Error ? error.message : String(error);
  if (program.opts().json) {
    console.log(JSON.stringify({ code: error instanceof ApiError ? error.code : 'error', detail }));
  } else console.error(printable(detail));
  process.exit(1);
});
