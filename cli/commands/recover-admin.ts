import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { z } from 'zod';
import { usualDataFolder } from '../../infra/project.ts';
import { show } from '../output.ts';

interface Place {
  data: string;
  tenant?: string;
}

const Recovered = z.object({ username: z.string(), password: z.string() });

export function recoverAdminCommand(program: Command) {
  program
    .command('recover-admin')
    .description('make an account an admin again, with a new password and without two-factor')
    .argument('[username]', 'the account (default: the first admin)')
    .option('--data <folder>', 'on this machine: the data folder', usualDataFolder)
    .addOption(new Option('--tenant <name>', 'on AWS: a name from tenants.yaml').conflicts('data'))
    .action(async (username: string | undefined, place: Place, command: Command) => {
      const admin = Recovered.parse(await callSetup(place, { recover: { username } }));
      const lines = ['Shown only this once:', `  username: ${admin.username}`, `  password: ${admin.password}`];
      show(command, admin, lines.join('\n'));
    });
}

/** Being able to read the data folder, or to invoke the function, is the proof of who is asking. */
async function callSetup({ data, tenant }: Place, event: object) {
  if (tenant === undefined) {
    const { callLocalSetup } = await import('../../infra/local/call-setup.ts');
    return callLocalSetup(resolve(data), process.env, event);
  }
  const { findTenant } = await import('../../infra/aws/tenants.ts');
  const { callDeployedSetup } = await import('../../infra/aws/operator/call-setup.ts');
  return callDeployedSetup(await findTenant(tenant), event);
}
