import { globSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished } from 'vitest';
import { openApiFor } from '../../functions/api/openapi.ts';
import { routes } from '../../functions/api/routes.ts';
import { cliIn } from '../support/cli.ts';
import { allRows } from '../support/household.ts';
import { adminPassword, startStack } from '../support/stack.ts';
import { viewOf } from '../support/user-view.ts';
import { breaksBetween } from './api-breaks.ts';

const releases = globSync('*/data.tar.gz', { cwd: import.meta.dirname }).map(dirname);
const pathIn = (release, name) => join(import.meta.dirname, release, name);
const kept = (release, name) => JSON.parse(gunzipSync(readFileSync(pathIn(release, `${name}.json.gz`))));
const currentApi = () => JSON.parse(JSON.stringify(openApiFor(routes)));

/** What moves with the clock: the year's review, a worker's presence, and the refresh that is due at the start. */
const passing = /^(wrapped|workers|nextRefreshAt|refreshedAt|problem)$/;
const lasting = (view) =>
  JSON.parse(
    JSON.stringify(view, (name, value) => (passing.test(name) ? undefined : value)).replace(/<lastBuildDate>.*?</, '<'),
  );

it('has a release to hold this one against', () => expect(releases).not.toEqual([]));

describe.each(releases)('release %s', (release) => {
  it('has an API that this one still serves', () => {
    expect([...breaksBetween(kept(release, 'openapi'), currentApi())]).toEqual([]);
  });

  it('has left a data folder that opens whole, unless a newer release has been there since', async () => {
    const stack = await startStack({}, { archive: pathIn(release, 'data.tar.gz') });
    onTestFinished(() => stack.stop());
    const { username, appPassword, view } = kept(release, 'seen');
    expect(await viewOf(stack, await stack.signIn(username, adminPassword))).toMatchObject(lasting(view));
    expect(await (await fetch(`${stack.url}/rest/ping?apiKey=${appPassword}`)).text()).toContain('status="ok"');
    const { json } = cliIn({ TAPELOFT_URL: stack.url, TAPELOFT_TOKEN: stack.admin.token });
    expect(await json('doctor', '--check')).toMatchObject({ status: 'completed', problems: [] });

    expect((await allRows(stack)).filter(({ sk }) => sk === 'FORMAT')).toHaveLength(1);
    await stack.table().put({ pk: 'INSTALLATION#', sk: 'FORMAT', v: 99 });
    await stack.stop();
    await expect(stack.start()).rejects.toThrow('newer Tapeloft');
  });
});

describe('the comparison of two APIs', () => {
  const bodyOf = ({ post }) => post.requestBody.content['application/json'].schema;
  const answerOf = ({ post }) => post.responses[202].content['application/json'].schema;
  function breaksAfter(edit) {
    const edited = currentApi();
    edit(edited.paths['/api/jobs']);
    return [...breaksBetween(currentApi(), edited)];
  }

  it.each([
    ['POST /api/jobs is gone', (jobs) => delete jobs.post],
    ['options is now required', (jobs) => bodyOf(jobs).required.push('options')],
    ['urls has a lower maxItems', (jobs) => bodyOf(jobs).properties.urls.maxItems--],
    ['format has lost', (jobs) => bodyOf(jobs).properties.options.properties.format.enum.pop()],
    [
      'query:limit is gone',
      (jobs) => (jobs.get.parameters = jobs.get.parameters.filter(({ name }) => name !== 'limit')),
    ],
    ['id may now be absent', (jobs) => answerOf(jobs).required.shift()],
    ['attempt has another type', (jobs) => (answerOf(jobs).properties.attempt.type = 'string')],
    ['asks for other rights', (jobs) => (jobs.post['x-scope'] = 'admin')],
  ])('finds that %s', (text, edit) => expect(breaksAfter(edit)).toEqual([expect.stringContaining(text)]));

  it('allows new fields and wider bounds', () => {
    function widen(jobs) {
      bodyOf(jobs).properties.urls.maxItems++;
      for (const schema of [bodyOf(jobs), answerOf(jobs)]) schema.properties.more = { type: 'string' };
    }
    expect(breaksAfter(widen)).toEqual([]);
  });
});
