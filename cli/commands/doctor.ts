import type { Command } from 'commander';
import { installYtDlp, latestYtDlp } from '../../infra/local/install-yt-dlp.ts';
import { type Check, checkTools } from '../../infra/local/tools.ts';
import { createClient } from '../client.ts';
import { type Connection, findConnection } from '../connection.ts';
import { columns, messageOf, show } from '../output.ts';

export function doctorCommands(program: Command) {
  program
    .command('doctor')
    .description("check this machine's tools, the server and your sign-in")
    .option('--url <url>', 'the server to check')
    .action(async ({ url }: { url?: string }, command: Command) => {
      const checks = [...(await checkTools()), ...(await checkServer(await findConnection(url)))];
      const ok = checks.every(({ level }) => level !== 'problem');
      show(command, { ok, checks }, columns(checks.map(({ level, name, detail }) => [level, name, detail])));
      if (!ok) process.exitCode = 1;
    });

  program
    .command('update-yt-dlp')
    .description('install the latest yt-dlp for the server on this machine')
    .action(async (_options, command: Command) => {
      const version = await installYtDlp(await latestYtDlp());
      show(command, { version }, `Installed yt-dlp ${version}. Restart the server to use it.`);
    });
}

async function checkServer(connection: Connection): Promise<Check[]> {
  const client = createClient(connection);
  const server = await attempt('server', 'problem', async () => {
    const { version } = await client.call('GET /api/health', {});
    return `Tapeloft ${version} at ${client.url}`;
  });
  if (server.level !== 'ok') return [server];
  // Having no token yet is normal; having one that is refused is not.
  const level = connection.token ? 'problem' : 'warning';
  return [server, await attempt('sign-in', level, async () => `as ${(await client.call('GET /api/me', {})).username}`)];
}

async function attempt(name: string, level: Check['level'], check: () => Promise<string>): Promise<Check> {
  try {
    return { name, level: 'ok', detail: await check() };
  } catch (error) {
    return { name, level, detail: messageOf(error) };
  }
}
