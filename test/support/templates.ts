import { join } from 'node:path';
import { createApp } from '../../infra/aws/synthesise.ts';
import { buildWebApp } from '../../infra/web-app.ts';
import { newFolder, testFolder } from './folders.ts';

/** As the global set-up has built them. */
export const assets = {
  bundles: join(testFolder(), 'assets', 'bundles'),
  image: join(testFolder(), 'assets', 'image'),
  web: await buildWebApp(),
};

export const appFor = (tenants, environment = {}) => createApp({ tenants, assets, outdir: newFolder(), environment });

export function environmentIn({ Resources }, program) {
  const idStart = program === 'task' ? 'taskDefinition' : `${program}Function`;
  const [, { Properties }] = Object.entries(Resources).find(
    ([id, { Type }]) => id.startsWith(idStart) && /::(Function|TaskDefinition)$/.test(Type),
  );
  if (program !== 'task') return Properties.Environment.Variables;
  return Object.fromEntries(Properties.ContainerDefinitions[0].Environment.map(({ Name, Value }) => [Name, Value]));
}
