import { z } from 'zod';
import { makeFirstAdmin } from '../../shared/accounts/first-admin.ts';
import { openUsers, Username } from '../../shared/accounts/users.ts';
import { establishVaultKeys } from '../../shared/secrets/vault.ts';
import { lambda } from '../lambda.ts';
import * as resources from '../resources.ts';

const deps = { users: openUsers(resources.table()), parameters: resources.parameters() };
const username = Username.parse(process.env.TAPELOFT_ADMIN_USERNAME || 'admin');

/** A password comes in the event, never in the environment, where a template would show it. */
const SetupEvent = z.object({ password: z.string().min(1).max(256).optional() });

/** Runs at every start and every deploy, and makes only what is missing. */
export const handler = lambda(SetupEvent, async ({ password }) => {
  await establishVaultKeys(deps.parameters);
  return { username, isNew: await makeFirstAdmin(deps, { username, password }) };
});
