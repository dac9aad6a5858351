import type { Command } from 'commander';
import { installYtDlp, latestYtDlp } from '../../infra/local/install-yt-dlp.ts';
import { checkTools } from '../../infra/local/tools.ts';
import { isWell, textOfChecks } from '../checks.ts';
import { findConnection } from '../connection.ts';
import { show } from '../output.ts';

const isOnThisMachine = (url: string) => /^(localhost|127\.[\d.]+|\[::1\])$/.test(new URL(url).hostname);

export function doctorCommands(program: Command) {
  program
    .command('doctor')
    .description("check this machine's tools, the server and your sign-in")
    .option('--url <url>', 'a server to put through a smoke test, which makes a small file there and deletes it')
    .action(async ({ url }: { url?: string }, command: Command) => {
      const { checkServer, smokeTest } = await import('../smoke/smoke-test.ts');
      const connection = await findConnection(url);
      // A server elsewhere has tools of its own.
      const tools = !url || isOnThisMachine(connection.url) ? await checkTools() : [];
      const checks = [...tools, ...(await (url ? smokeTest : checkServer)(connection))];
      show(command, { ok: isWell(checks), checks }, textOfChecks(checks));
      if (!isWell(checks)) process.exitCode = 1;
    });

  program
    .command('update-yt-dlp')
    .description('install the latest yt-dlp for the server on this machine')
    .action(async (_options, command: Command) => {
      const version = await installYtDlp(await latestYtDlp());
      show(command, { version }, `Installed yt-dlp ${version}. Restart the server to use it.`);
    });
}
