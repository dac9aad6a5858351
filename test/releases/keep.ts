// npm run keep-release
// Keeps a small data folder of this release, with what its user sees and the OpenAPI document, for later ones to open.

import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { pathWithTools } from '../../infra/local/tools.ts';
import manifest from '../../package.json' with { type: 'json' };
import { startSite } from '../support/site.ts';
import { startStack } from '../support/stack.ts';
import { viewOf } from '../support/user-view.ts';

const target = join(import.meta.dirname, manifest.version);
if (existsSync(target)) throw new Error(`${target} is kept already. Raise the version in package.json first.`);

const scratch = mkdtempSync(join(tmpdir(), 'tapeloft-release-'));
Object.assign(process.env, { TEST_FOLDER: scratch, PATH: pathWithTools(), AWS_EC2_METADATA_DISABLED: 'true' });
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));
// Only now, since it makes a recording in that folder.
const { atRest, furnish, furnishFromElsewhere } = await import('../support/household.ts');

const site = await startSite();
const stack = await startStack({ TAPELOFT_ALLOW_HOSTS: site.host }, { isTraced: false });
try {
  const user = await stack.newUser();
  const { appPassword } = await furnish(user, site, 'Kept');
  await furnishFromElsewhere(stack, user, site, 'Kept');
  await user.post('/api/grants', { username: 'admin' });
  await atRest(stack, user);
  const seen = { username: user.username, appPassword, view: await viewOf(stack, user) };
  const openApi = await user.get('/api/openapi.json');
  await stack.stop();

  mkdirSync(target);
  writeFileSync(join(target, 'seen.json.gz'), gzipSync(JSON.stringify(seen)));
  writeFileSync(join(target, 'openapi.json.gz'), gzipSync(JSON.stringify(openApi)));
  const anonymous = ['--owner=0', '--group=0', '--numeric-owner', '--exclude=data/run', '--exclude=LOG*'];
  execFileSync('tar', ['-czf', join(target, 'data.tar.gz'), ...anonymous, '-C', dirname(stack.data), 'data']);
  console.log(`Kept in ${target}`);
} finally {
  await stack.stop();
  site.close();
}
