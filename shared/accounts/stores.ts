import { openSockets } from '../notifications/sockets.ts';
import { openTerms } from '../quotas/terms.ts';
import type { Vault } from '../secrets/vault.ts';
import type { Table } from '../table/table.ts';
import { openTurns } from '../table/turns.ts';
import { openAppPasswords } from './app-passwords.ts';
import { openAudit } from './audit.ts';
import { openAvatars } from './avatars.ts';
import { openThrottle } from './throttle.ts';
import { openTokens } from './tokens.ts';
import { openUsers } from './users.ts';

export function accountStores(table: Table, vault: Vault) {
  const users = openUsers(table);
  return {
    users,
    vault,
    avatars: openAvatars(table, users),
    tokens: openTokens(table),
    appPasswords: openAppPasswords(table, vault),
    sockets: openSockets(table),
    throttle: openThrottle(table),
    audit: openAudit(table),
    terms: openTerms(table),
    turns: openTurns(table),
  };
}

export type AccountStores = ReturnType<typeof accountStores>;
