import { z } from 'zod';
import { makeFirstAdmin } from '../../shared/accounts/first-admin.ts';
import { recoverAdmin } from '../../shared/accounts/recover.ts';
import { accountStores } from '../../shared/accounts/stores.ts';
import { Username } from '../../shared/accounts/users.ts';
import { establishFormat } from '../../shared/admin/format.ts';
import { establishFrontKeys } from '../../shared/front.ts';
import { establishVaultKeys, openVault } from '../../shared/secrets/vault.ts';
import { lambda } from '../lambda.ts';
import * as resources from '../resources.ts';
import { answerCloudFormation, ResourceRequest } from './custom-resource.ts';

const parameters = resources.parameters();
const table = resources.table();
const deps = { ...accountStores(table, openVault(parameters)), parameters };
const username = Username.parse(process.env.TAPELOFT_ADMIN_USERNAME || 'admin');

/** A password comes in the event, never in the environment, where a template would show it. */
const Order = z.strictObject({
  password: z.string().min(1).max(256).optional(),
  recover: z.object({ username: z.string().optional() }).optional(),
});

/** Runs at every start and every deploy. Whoever may invoke it can recover an admin. */
export const handler = lambda(z.union([ResourceRequest, Order]), async (event) => {
  if ('RequestType' in event) return answerCloudFormation(event, async () => (await makeWhatIsMissing()).keys);
  if (event.recover) return recoverAdmin(deps, event.recover.username);
  const { keys, isNew } = await makeWhatIsMissing(event.password);
  return { username, isNew, publicKey: keys.publicKey };
});

async function makeWhatIsMissing(password?: string) {
  await establishFormat(table);
  await establishVaultKeys(parameters);
  const keys = await establishFrontKeys(parameters);
  return { keys, isNew: await makeFirstAdmin(deps, { username, password }) };
}
