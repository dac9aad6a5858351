import type { Owner } from '../accounts/viewer.ts';
import { invalid } from '../faults.ts';
import { type SubmitDeps, submit } from '../jobs/submit.ts';
import type { SourceAccounts } from './account.ts';

/** Opens only for somebody who is signed in. */
const watchLater = 'https://www.youtube.com/playlist?list=WL';

export async function startVerify(
  deps: SubmitDeps & { sourceAccounts: SourceAccounts },
  owner: Owner,
  accountId: string,
  link?: string,
) {
  const { name, cookies } = await deps.sourceAccounts.get(owner, accountId);
  const url = link ?? (cookies?.sites.includes('youtube.com') ? watchLater : undefined);
  if (!url) throw invalid('url', 'name a recording, playlist or feed that this account should be able to open');
  return submit(deps, owner, { work: { kind: 'verify', accountId, url }, title: name });
}
