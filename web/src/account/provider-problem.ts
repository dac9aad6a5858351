import { route } from '../route.svelte.ts';

const words = new Map([
  ['sign_in_expired', 'That sign-in took too long, or began in another browser. Try again.'],
  ['provider_failed', 'The sign-in provider did not let you in. Try again, or ask an admin.'],
  [
    'no_account',
    'No account here is linked to that one. Sign in with your password, and link it in Settings, under Security.',
  ],
  ['account_disabled', 'This account is disabled. An admin can enable it.'],
  ['identity_taken', 'That account at the provider is linked to another user.'],
  ['not_found', 'There is no sign-in provider any more. Use your password.'],
]);

/** Why the provider has sent the browser back, if it has failed. Anyone can write an address, so none of it is shown. */
export function providerProblem(): string | undefined {
  const code = route.query.get('problem');
  return code ? (words.get(code) ?? words.get('provider_failed')) : undefined;
}
