import type { Command } from 'commander';
import { isWell, textOfChecks } from '../checks.ts';
import { createClient } from '../client.ts';
import { findConnection } from '../connection.ts';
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
  const { url, admin, notes, forgetPassword } = await deploy(await findTenant(name), console.error);

  const signedIn = admin && (await signIn(url, admin));
  const shown = admin && { username: admin.username, password: admin.isGenerated ? admin.password : undefined };
  const lines = ['', `Tapeloft is at ${url}`, ...notes.map((note) => `Note: ${note}`)];
  if (shown?.password)
    lines.push('', 'The first admin:', `  username: ${shown.username}`, `  password: ${shown.password}`);
  // Before the test, which takes a while and may be cut short.
  if (!wantsJson(command)) show(command, undefined, `${lines.join('\n')}\n`);

  const checks = await smokeTest(signedIn ?? (await findConnection(url)));
  show(command, { ok: isWell(checks), url, admin: shown, notes, checks }, textOfChecks(checks));
  if (!isWell(checks)) process.exitCode = 1;

  // A password that could not be tried, as before a domain points here, stays for the next run.
  if (!signedIn) return;
  await createClient(signedIn).call('POST /api/auth/logout', {});
  await forgetPassword();
}

async function signIn(url: string, { username, password }: { username: string; password: string }) {
  const body = { username, password, tokenName: 'Smoke test' };
  return createClient({ url })
    .call('POST /api/auth/login', { body })
    .then(
      ({ token }) => ({ url, token }),
      () => undefined,
    );
}
