// Seeded requests, made from the OpenAPI document alone, to each of its routes.
import { expect, it } from 'vitest';
import { ServiceHost } from '../../shared/enrichment/addresses.ts';
import { chanceOf } from '../faults/chance.ts';
import { contentOf } from '../support/client.ts';
import { generatorOf } from '../support/generated.ts';
import { furnish, furnishFromElsewhere } from '../support/household.ts';
import { startSite } from '../support/site.ts';
import { adminPassword, startStack } from '../support/stack.ts';

const rounds = 20;
/** Without an address of ours, a new provider would be asked at its real one. */
const leadsOutside = /^(POST|PATCH) \/api\/providers(\/\{id\})?$/;
/** A 503 is right where somebody else has failed or is slow. */
const waitingCodes = ['provider_failed', 'not_ready', 'still_working'];
/** They end the caller's rights, so each comes last and with a sign-in of its own. */
const signsOut = /^(POST \/api\/(auth\/logout|me\/password)|DELETE \/api\/(auth\/session|tokens$))/;

it('answers none with a 500', { timeout: 1_200_000 }, async ({ onTestFinished }) => {
  const site = await startSite();
  const stack = await startStack({
    TAPELOFT_ALLOW_HOSTS: site.host,
    TAPELOFT_ANALYSIS: 'off',
    TAPELOFT_SPONSORBLOCK_URL: site.urlOf('/sponsorblock'),
    TAPELOFT_SERVICE_URLS: ServiceHost.options.map((name) => `${name}=${site.urlOf(`/${name}`)}`).join(),
    TAPELOFT_CONVERSION_WAIT_SECONDS: '0',
  });
  onTestFinished(() => stack.stop().then(site.close));
  const [{ admin }, other] = [stack, await stack.newUser()];
  const { ids, track } = await furnish(admin, site, 'Known');
  Object.assign(ids, await furnishFromElsewhere(stack, admin, site, 'Known'), { users: other.id, grants: other.id });
  const { paths } = await admin.get('/api/openapi.json');

  const chance = chanceOf(process.env.TEST_SEED ?? 1);
  const valueFor = generatorOf(chance, [
    [/^(track|item|seed|song)Ids?$/, [ids.items]],
    [/\{32\}|^(id|feed|download)$/, Object.values(ids)],
    [/\{64\}/, [contentOf(Buffer.alloc(0)).sha256]],
    [/urls?$|^issuer$/i, [site.urlOf('/nothing.mp3'), site.urlOf('/%')]],
    [/^(path|paths|from|folder)$/, ['Known', track.path, 'New/name.mp3']],
    [/^(content|cookies)$/, ['#EXTM3U\na.mp3', 'feeds: {a: {}}', '<opml><outline xmlUrl="?"/>', 'A - B'].map(btoa)],
    [/^username$/, [other.username]],
    [/^password$/, [adminPassword]],
  ]);
  const encoded = (value) =>
    encodeURIComponent(String(typeof value === 'object' ? JSON.stringify(value) : value).toWellFormed());

  function requestTo(method, path, { parameters, requestBody }) {
    const given = parameters.filter(({ required }) => required || chance.below(parameters.length) < 2);
    const query = given
      .filter((each) => each.in === 'query')
      .map(({ name, schema }) => `${name}=${encoded(valueFor(schema, name))}`);
    const filled = path.replace(/(\w[\w-]*)\/\{(\w+)\}/g, (_, kind, name) => {
      const own = chance.below(4) > 0 && ids[{ feeds: 'subscriptions', downloads: 'episodes' }[kind] ?? kind];
      return `${kind}/${own || encoded(valueFor({ type: 'string' }, name === 'userId' ? 'id' : name))}`;
    });
    const body = requestBody && valueFor(requestBody.content['application/json'].schema);
    const ours = leadsOutside.test(`${method} ${path}`) && { ...body, addresses: [site.urlOf('/provider')] };
    return [method, `${filled}?${query.join('&')}`, JSON.stringify(ours || body)];
  }

  const routes = Object.entries(paths).flatMap(([path, operations]) =>
    Object.entries(operations).map(([method, operation]) => [method.toUpperCase(), path, operation]),
  );
  const placeOf = ([method, path]) => (signsOut.test(`${method} ${path}`) ? 3 : ({ GET: 0, DELETE: 2 }[method] ?? 1));
  const inOrder = routes.toSorted((a, b) => placeOf(a) - placeOf(b));
  // The reads come twice, so that they meet what the writes have stored.
  inOrder.splice(
    inOrder.findIndex((route) => placeOf(route) === 2),
    0,
    ...inOrder.filter((route) => placeOf(route) === 0),
  );

  const [failed, statuses] = [[], []];
  for (const route of inOrder) {
    const caller = placeOf(route) === 3 ? await stack.newUser() : admin;
    for (let round = 0; round < rounds; round++) {
      const request = requestTo(...route);
      const { status, body } = await caller.request(...request);
      statuses.push(status);
      if (status >= 500 && !(status === 503 && waitingCodes.includes(body.code)))
        failed.push(`${status} ${request.join(' ').slice(0, 400)}`);
    }
  }
  expect(failed, stack.log.match(/.*"ERROR".*/g)?.join('\n')).toEqual([]);
  // Enough of them get past the sign-in and the validation to mean something.
  expect(statuses.filter((status) => status < 400).length / statuses.length).toBeGreaterThan(0.25);
  expect((await admin.get('/api/me')).username).toBe('admin');
});
