import type { Command } from 'commander';
import { connect } from '../client.ts';
import { columns, show } from '../output.ts';
import { askNewPassword, askPassword } from '../prompt.ts';
import { smallFile } from '../small-file.ts';
import { usageLines } from '../users.ts';

export function profileCommands(program: Command) {
  program
    .command('profile')
    .alias('whoami')
    .description('show your account and your quotas, or change how you are shown')
    .option('--name <text>', 'the name to be shown by')
    .option('--avatar <file>', 'a JPEG, PNG or WebP')
    .option('--no-avatar', 'remove it')
    .action(async ({ name, avatar }: { name?: string; avatar?: string | false }, command: Command) => {
      const client = await connect();
      if (name !== undefined) await client.call('PATCH /api/me', { body: { displayName: name } });
      if (avatar) await client.call('PUT /api/me/avatar', { body: { content: await smallFile(avatar) } });
      if (avatar === false) await client.call('DELETE /api/me/avatar', {});
      const [me, usage] = await Promise.all([client.call('GET /api/me', {}), client.call('GET /api/me/usage', {})]);
      const facts = [
        ['User', `${me.username}${me.displayName ? ` (${me.displayName})` : ''}, ${me.role} at ${client.url}`],
        ['Two-factor', me.twoFactor ? `on, with ${me.twoFactor.backupCodesLeft} backup codes left` : 'off'],
      ];
      show(command, { ...me, usage }, columns([...facts, ...usageLines(usage)]));
    });

  program
    .command('password')
    .description(
      'change your password, which ends your other sign-ins; without a terminal, pipe in the old and the new',
    )
    .action(async (_options, command: Command) => {
      const client = await connect();
      const body = { currentPassword: await askPassword('Current password: '), password: await askNewPassword() };
      await client.call('POST /api/me/password', { body });
      show(command, { changed: true }, 'Changed. Your other sign-ins have ended.');
    });
}
