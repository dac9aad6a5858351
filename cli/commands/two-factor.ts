import type { Command } from 'commander';
import { renderUnicodeCompact } from 'uqr';
import type { Client } from '../client.ts';
import { connect } from '../client.ts';
import { show, wantsJson } from '../output.ts';
import { ask, askPassword } from '../prompt.ts';

export function twoFactorCommands(program: Command) {
  const twoFactor = program
    .command('two-factor')
    .description('ask for a code from an authenticator app at each sign-in');

  async function confirm(client: Client, code: string, command: Command) {
    showCodes(command, await client.call('POST /api/me/two-factor/confirm', { body: { code } }), 'Two-factor is on.');
  }

  twoFactor
    .command('on')
    .description('show a QR code for the app, and ask for a first code')
    .action(async (_options, command: Command) => {
      const client = await connect();
      const begun = await client.call('POST /api/me/two-factor', { body: { password: await askPassword() } });
      const canAsk = process.stdin.isTTY && !wantsJson(command);
      const next = canAsk ? '' : '\nThen run "tapeloft two-factor confirm CODE".';
      show(
        command,
        begun,
        `${renderUnicodeCompact(begun.uri, { border: 2 })}\nScan this, or type in ${begun.secret}${next}`,
      );
      if (canAsk) await confirm(client, await ask('Code: '), command);
    });

  twoFactor
    .command('confirm')
    .description('finish turning it on')
    .argument('<code>')
    .action(async (code: string, _options, command: Command) => confirm(await connect(), code, command));

  twoFactor
    .command('codes')
    .description('get ten new backup codes')
    .action(async (_options, command: Command) => {
      const client = await connect();
      const codes = await client.call('POST /api/me/two-factor/backup-codes', {
        body: { password: await askPassword() },
      });
      showCodes(command, codes, 'The old backup codes no longer work.');
    });

  twoFactor
    .command('off')
    .description('turn it off')
    .action(async (_options, command: Command) => {
      await (await connect()).call('POST /api/me/two-factor/disable', { body: { password: await askPassword() } });
      show(command, { twoFactor: false }, 'Two-factor is off.');
    });
}

const showCodes = (command: Command, codes: { backupCodes: string[] }, news: string) =>
  show(
    command,
    codes,
    [`${news} Each of these stands in for a code once. They are shown only now.`, ...codes.backupCodes].join('\n'),
  );
