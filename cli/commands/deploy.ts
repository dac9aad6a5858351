import type { Command } from 'commander';
import { isWell, textOfChecks } from '../checks.ts';
import { ApiError, createClient } from '../client.ts';
import { type Connection, findConnection } from '../connection.ts';
import { show, wantsJson } from '../output.ts';

export function deployCommand(program: Command) {
  program
    .command('deploy')
    .description('deploy a tenant to AWS, and test it')
    .argument('[tenant]', 'a name from tenants.yaml')
    .action(deployAndTest);
}

async function deployAndTest(name: string | undefined, _options: object, command: Command) {
  const { findTenant } = await import('../../infra/aws/tenants.ts');
  const { deploy } = await import('../../infra/aws/operator/deploy.ts');
  const { smokeTest } = await import('../smoke/smoke-test.ts');
  const { url, admin: waiting, notes, forgetPassword } = await deploy(await findTenant(name), console.error);

  const { connection, isRefused } = waiting ? await signIn(url, waiting) : {};
  if (isRefused) notes.push('The password in the FirstAdminPassword parameter no longer signs in. Delete it there.');
  const admin =
    waiting && !isRefused
      ? { username: waiting.username, password: waiting.isGenerated ? waiting.password : undefined }
      : undefined;

  const lines = ['', `Tapeloft is at ${url}`, ...notes.map((note) => `Note: ${note}`), ''];
  if (admin?.password)
    lines.push('The first admin:', `  username: ${admin.username}`, `  password: ${admin.password}`, '');
  // Before the test, which takes a while and may be cut short.
  if (!wantsJson(command)) show(command, undefined, lines.join('\n'));

  const checks = await smokeTest(connection ?? (await findConnection(url)));
  show(command, { ok: isWell(checks), url, admin, notes, checks }, textOfChecks(checks));
  if (!isWell(checks)) process.exitCode = 1;

  // A password that could not be tried, as before a domain points here, stays for the next run.
  if (!connection) return;
  await createClient(connection).call('POST /api/auth/logout', {});
  await forgetPassword();
}

async function signIn(
  url: string,
  { username, password }: { username: string; password: string },
): Promise<{ connection?: Connection; isRefused?: boolean }> {
  try {
    const body = { username, password, tokenName: 'Smoke test' };
    const { token } = await createClient({ url }).call('POST /api/auth/login', { body });
    return { connection: { url, token } };
  } catch (error) {
    return { isRefused: error instanceof ApiError && error.status === 401 };
  }
}
