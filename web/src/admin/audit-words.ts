// The audit log in plain words.
import type { Answer } from '../api/client.ts';
import { formatBytes } from '../format.ts';

export type Entry = Answer<'GET /api/admin/audit'>['items'][number];

/** A title for the filter, and a sentence in which ACTOR and TARGET stand for the two users. */
export const actions: Record<Entry['action'], [title: string, sentence: string]> = {
  sign_in: ['Sign-ins', 'TARGET signed in'],
  'sign_in.failed': ['Failed sign-ins', 'A sign-in as TARGET failed'],
  'password.changed': ['Changed passwords', 'ACTOR changed their password'],
  'password.reset': ['Reset passwords', 'ACTOR reset the password of TARGET'],
  'admin.recovered': ['Recovered admins', 'ACTOR recovered the account of TARGET'],
  'two_factor.on': ['Two-factor turned on', 'ACTOR turned two-factor on'],
  'two_factor.off': ['Two-factor turned off', 'ACTOR turned two-factor off'],
  'two_factor.reset': ['Two-factor reset', 'ACTOR reset two-factor for TARGET'],
  'two_factor.backup_codes': ['New backup codes', 'ACTOR made new backup codes'],
  'identity.linked': ['Provider linked', 'TARGET was linked to the provider'],
  'identity.unlinked': ['Provider unlinked', 'ACTOR unlinked TARGET from the provider'],
  'token.created': ['New API tokens', 'ACTOR made an API token'],
  'app_password.created': ['New app passwords', 'ACTOR made an app password'],
  'user.created': ['New users', 'ACTOR made the user TARGET'],
  'user.edited': ['Edited users', 'ACTOR edited TARGET'],
  'user.disabled': ['Disabled users', 'ACTOR disabled TARGET'],
  'user.enabled': ['Enabled users', 'ACTOR enabled TARGET'],
  'user.deleted': ['Deleted users', 'ACTOR deleted TARGET'],
  'user.signed_out': ['Users signed out', 'ACTOR signed TARGET out everywhere'],
  'user.recounted': ['Recounts', 'ACTOR had the storage of TARGET counted again'],
  'user.exported': ['Exports', 'ACTOR exported the account of TARGET'],
  'user.restored': ['Restores', 'ACTOR restored the account of TARGET'],
  'user.acted_for': ['Acts for a user', 'ACTOR acted for TARGET'],
  'library.granted': ['Granted libraries', 'ACTOR granted their library to TARGET'],
  'library.revoked': ['Ended grants', 'ACTOR ended a grant with TARGET'],
  'settings.changed': ['Changed settings', 'ACTOR changed the settings'],
  'settings.exported': ['Exported settings', 'ACTOR exported the settings, with their secrets'],
  'installation.repaired': ['Repairs', 'ACTOR had the installation checked and repaired'],
};

/** The sentence in pieces, so that a user's name can be a link. */
export function piecesOf({ action, actor, target }: Entry) {
  const users = new Map([
    ['ACTOR', actor ?? 'The operator'],
    ['TARGET', target ?? 'an unknown user'],
  ]);
  return actions[action][1].split(/(ACTOR|TARGET)/).map((piece) => users.get(piece) ?? piece);
}

type Rewrite = [pattern: RegExp, words: (match: string, ...groups: string[]) => string];

const changes: Rewrite[] = [
  [/storageBytes: (\d+)/, (_, bytes) => `storage: ${formatBytes(Number(bytes))}`],
  [/storageBytes:/, () => 'storage:'],
  [/requestsPerMinute:/, () => 'requests a minute:'],
  [/runningJobs:/, () => 'jobs at a time:'],
  [/displayName:/, () => 'display name:'],
  [/username:/, () => 'user name:'],
];

const verbs: Partial<Record<string, string>> = { cancel: 'cancelled', retry: 'retried', refresh: 'refreshed' };

/** The server notes some details in the API's terms. One that no rule knows is shown as it is. */
const rewrites: Partial<Record<Entry['action'], Rewrite[]>> = {
  'user.created': changes,
  'user.edited': changes,
  'settings.changed': changes,
  'sign_in.failed': [
    [/^(bad_credentials|wrong_password)$/, () => 'wrong password'],
    [/^bad_code$/, () => 'wrong code'],
  ],
  'user.acted_for': [
    [/^GET \/files\/download/, () => 'downloaded'],
    [/^DELETE \/files/, () => 'deleted'],
    [/^DELETE \/(\w+)s\/\w+$/, (_, thing) => `deleted a ${thing}`],
    [/^PATCH \/(\w+)s\/\w+$/, (_, thing) => `changed a ${thing}`],
    [/^POST \/(\w+)s\/\w+\/(\w+)$/, (_, thing, verb = '') => `${verbs[verb] ?? verb} a ${thing}`],
  ],
};

export const detailOf = ({ action, detail = '' }: Entry) =>
  (rewrites[action] ?? []).reduce((text, [pattern, words]) => text.replace(pattern, words), detail);
