// Every test file holds its stack's SDK calls against the roles. This one makes every program call, and shows that the check can fail.
import { once } from 'node:events';
import { expect, it } from 'vitest';
import { WebSocket } from 'ws';
import { programs } from '../../infra/topology.ts';
import { readTemplate, rolesOf } from '../support/iam.ts';
import { recording } from '../support/media.ts';
import { until } from '../support/until.ts';
import { startWorld } from '../support/world.ts';

const { stack, site } = await startWorld({ TAPELOFT_TASK_AFTER_SECONDS: '0', TAPELOFT_ADMIN_PASSWORD: '' });
const user = stack.admin;

const socket = new WebSocket((await user.post('/api/socket-tickets')).url);
await once(socket, 'open');
await user.post('/api/webhooks', { url: site.on('/hook', (_, response) => response.end()) });
const { item } = await user.fetched(site.file('/song.flac', await recording('flac')), { format: 'mp3' });
await user.bytesAt((await user.ended(await user.post('/api/archives', { itemIds: [item.id] }))).downloadPath);
await fetch(`${stack.url}/rest/ping?u=admin&p=${stack.banner.admin.password}`);
for (const path of ['/jellyfin/Users/Me?ApiKey=', '/mstream/api/v1/ping?token='])
  await fetch(stack.url + path + user.token);
await user.delete(`/api/items/${item.id}`);
await until(async () => site.requestsFor('/hook').length === 2 && (await stack.objects()).length === 1);
const calls = stack.calls();

it('allows every call that each program makes', () => {
  expect(new Set(calls.map(({ caller }) => caller))).toEqual(new Set([...programs, 'runtime']));
  expect(new Set(calls.map(({ service }) => service))).toEqual(
    new Set(['dynamodb', 's3', 'sqs', 'ssm', 'ecs', 'execute-api', 'lambda']),
  );
  expect(rolesOf().denied(calls)).toEqual([]);
});

it.each([
  ['s3:PutObject', 'task may not s3:PutObject'],
  ['ecs:TagResource', 'worker may not ecs:TagResource'],
  ['iam:PassRole', 'worker may not iam:PassRole'],
  ['ssm:GetParameter', 'courier may not ssm:GetParameter'],
  ['execute-api:ManageConnections', 'dispatcher may not execute-api'],
  ['LIBRARY#*', 'api may not dynamodb:GetItem'],
  ['/index/due', 'tick may not dynamodb:Query'],
])('notices a template that lacks %s', (permission, denial) => {
  const template = JSON.parse(JSON.stringify(readTemplate()).replaceAll(permission, 'other'));
  expect(rolesOf(template).denied(calls).join('\n')).toContain(denial);
});

it.each(['worker', 'task'])('keeps accounts, tokens, webhooks and keys from the %s', (program) => {
  const secrets = calls.filter(
    ({ caller, body }) => caller !== 'runtime' && /"(USER|TOKENS|WEBHOOKS)#|vault-key/.test(body),
  );
  expect(secrets.length).toBeGreaterThan(5);
  for (const call of secrets) {
    // A batch is denied for each partition that it names.
    const named = call.operation === 'BatchGetItem' ? new Set(call.body.match(/"(USER|TOKENS|WEBHOOKS)#\w*/g)).size : 1;
    expect(rolesOf().denied([{ ...call, caller: program }]).length).toBeGreaterThanOrEqual(named);
  }
});
