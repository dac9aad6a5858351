import type { Command } from 'commander';
import { type Check, isWell, textOfChecks } from '../checks.ts';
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
  const deployed = await deploy(await findTenant(name), console.error);
  const { url, gatewayUrl, admin: waiting, notes, forgetPassword } = deployed;

  // The gateway's address is surely this stack's, which a domain need not be.
  const { connection, isRefused } = waiting ? await signIn(gatewayUrl, waiting) : {};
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

  const { checks, isReached } = await test(deployed, connection?.token);
  show(command, { ok: isWell(checks), url, admin, notes, checks }, textOfChecks(checks));
  if (!isWell(checks)) process.exitCode = 1;

  if (!connection) return;
  await createClient(connection).call('POST /api/auth/logout', {});
  // Until the domain leads here, the password stays for the next run's test.
  if (isReached) await forgetPassword();
}

async function test(
  { url, gatewayUrl, stackMark }: { url: string; gatewayUrl: string; stackMark?: { header: string; value: string } },
  adminToken?: string,
): Promise<{ checks: Check[]; isReached: boolean }> {
  const { checkDomain } = await import('../smoke/domain.ts');
  const { checkServer, smokeTest } = await import('../smoke/smoke-test.ts');
  const gatewayToken = (await findConnection(gatewayUrl)).token;
  const domain = stackMark ? [await checkDomain(url, stackMark)] : [];
  if (!isWell(domain)) {
    // No more than this, since links and the WebSocket's tickets name the domain wherever they were asked for.
    const checks = await checkServer({ url: gatewayUrl, token: adminToken ?? gatewayToken });
    return { checks: [...checks, ...domain], isReached: false };
  }
  const token = adminToken ?? (await findConnection(url)).token ?? gatewayToken;
  return { checks: [...domain, ...(await smokeTest({ url, token }))], isReached: true };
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
