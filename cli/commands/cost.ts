import { type Command, InvalidArgumentError } from 'commander';
import type { Bill, Line } from '../../infra/aws/cost/bill.ts';
import { idle, type Usage } from '../../infra/aws/cost/usage.ts';
import { columns, show } from '../output.ts';

function amount(text: string): number {
  if (!/^\d{1,9}(\.\d{1,2})?$/.test(text)) throw new InvalidArgumentError('It must be a number such as 1500 or 2.5.');
  return Number(text);
}

export function costCommand(program: Command) {
  program
    .command('cost')
    .description("work out a tenant's monthly bill on AWS; without a usage, that of an idle one")
    .argument('[tenant]', 'a name from tenants.yaml')
    .option('--media-gb <number>', 'media kept', amount)
    .option('--played-gb <number>', 'media played or downloaded in a month', amount)
    .option('--requests <number>', 'requests from apps in a month', amount)
    .option('--jobs <number>', 'downloads and conversions in a month', amount)
    .option('--task-hours <number>', 'long work on Fargate in a month', amount)
    .option('--socket-hours <number>', 'time with the web app open in a month', amount)
    .option('--template <file>', 'a template that has been synthesised already')
    .action(cost);
}

async function cost(name: string | undefined, options: Partial<Usage> & { template?: string }, command: Command) {
  const { template: path, ...usage } = options;
  if (name && path) throw new Error('Give a tenant or --template, not both.');
  const { findTenant } = await import('../../infra/aws/tenants.ts');
  const { readTemplate, synthesiseTemplate } = await import('../../infra/aws/cost/find-template.ts');
  const { billOf } = await import('../../infra/aws/cost/bill.ts');
  const template = path ? await readTemplate(path) : await synthesiseTemplate(await findTenant(name));
  const bill = billOf(template, { ...idle, ...usage });
  show(command, bill, textOf(bill));
}

function textOf({ standing, used, idleDollars, dollars, prices }: Bill): string {
  const money = (figure: number) => `$${figure.toFixed(2)}`.padStart(dollars.toFixed(2).length + 1);
  const rowOf = (line: Line) => [
    `  ${line.item}`,
    `${line.quantity.toLocaleString('en')} ${line.unit}`,
    money(line.dollars),
  ];
  const rows = [...standing.map(rowOf), ['Idle', '', money(idleDollars)]];
  if (used.length > 0) rows.push(...used.map(rowOf), ['In all', '', money(dollars)]);
  return `${columns(rows)}\n\nA month at the list prices of ${prices.region} as gathered in ${prices.dated}, with no free allowance.`;
}
