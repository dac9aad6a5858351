import { z } from 'zod';
import {
  beginTwoFactor,
  confirmTwoFactor,
  endTwoFactor,
  renewBackupCodes,
} from '../../../shared/accounts/two-factor.ts';
import { Password } from '../account-views.ts';
import { route } from '../route.ts';

const Confirmed = z.strictObject({ password: Password });
const BackupCodes = z.object({ backupCodes: z.array(z.string()).describe('Each works once. Shown only here') });

export const twoFactorRoutes = {
  'POST /api/me/two-factor': route(
    {
      summary: 'Get a secret for an authenticator app. Two-factor is on once a code has confirmed it',
      needs: 'account',
      body: Confirmed,
      answer: z.object({ secret: z.string().describe('In base32'), uri: z.string().describe('For a QR code') }),
    },
    ({ deps, viewer, body, request }) => beginTwoFactor(deps, viewer, body.password, new URL(request.baseUrl).hostname),
  ),

  'POST /api/me/two-factor/confirm': route(
    {
      summary: 'Turn two-factor on, with a first code',
      needs: 'account',
      body: z.strictObject({ code: z.string().max(40) }),
      answer: BackupCodes,
    },
    async ({ deps, viewer, body }) => ({ backupCodes: await confirmTwoFactor(deps, viewer, body.code) }),
  ),

  'POST /api/me/two-factor/backup-codes': route(
    {
      summary: 'Get ten new backup codes, in the place of the old',
      needs: 'account',
      body: Confirmed,
      answer: BackupCodes,
    },
    async ({ deps, viewer, body }) => ({ backupCodes: await renewBackupCodes(deps, viewer, body.password) }),
  ),

  'POST /api/me/two-factor/disable': route(
    { summary: 'Turn two-factor off', needs: 'account', body: Confirmed, status: 204 },
    ({ deps, viewer, body }) => endTwoFactor(deps, viewer, body.password),
  ),
};
