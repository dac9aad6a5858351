import { type Command, Option } from 'commander';
import type { EventSourceName } from '../../infra/aws/names.ts';
import { show } from '../output.ts';

const sources: EventSourceName[] = ['jobs', 'deliveries', 'stream'];

export function redriveCommand(program: Command) {
  program
    .command('redrive')
    .description("hand a tenant's dead letters back to what failed on them")
    .argument('[tenant]', 'a name from tenants.yaml')
    .addOption(new Option('--only <source>', 'the letters of one source').choices(sources))
    .action(async (name: string | undefined, wish: { only?: EventSourceName }, command: Command) => {
      const { findTenant } = await import('../../infra/aws/tenants.ts');
      const { redrive } = await import('../../infra/aws/operator/redrive.ts');
      const results = await redrive(await findTenant(name), wish);
      const lines = results.flatMap(({ source, redriven, left }) => [
        `${source}: ${redriven} handed back${left.length > 0 ? `, ${left.length} left` : ''}`,
        ...[...new Set(left)].map((why) => `  ${why}`),
      ]);
      show(command, { sources: results }, lines.join('\n'));
      if (results.some(({ left }) => left.length > 0)) process.exitCode = 1;
    });
}
