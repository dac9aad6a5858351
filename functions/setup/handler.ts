import { z } from 'zod';
import { makeFirstAdmin } from '../../shared/accounts/first-admin.ts';
import { recoverAdmin } from '../../shared/accounts/recover.ts';
import { accountStores } from '../../shared/accounts/stores.ts';
import { Username } from '../../shared/accounts/users.ts';
import { establishVaultKeys, openVault } from '../../shared/secrets/vault.ts';
import { lambda } from '../lambda.ts';
import * as resources from '../resources.ts';

const parameters = resources.parameters();
const deps = { ...accountStores(resources.table(), openVault(parameters)), parameters };
const username = Username.parse(process.env.TAPELOFT_ADMIN_USERNAME || 'admin');

/** A password comes in the event, never in the environment, where a template would show it. */
const SetupEvent = z.object({
  password: z.string().min(1).max(256).optional(),
  recover: z.object({ username: z.string().max(64).optional() }).optional(),
});

/** Runs at every start and every deploy, and makes only what is missing. Whoever may invoke it can recover an admin. */
export const handler = lambda(SetupEvent, async ({ password, recover }) => {
  await establishVaultKeys(deps.parameters);
  if (recover) return recoverAdmin(deps, recover.username);
  return { username, isNew: await makeFirstAdmin(deps, { username, password }) };
});
