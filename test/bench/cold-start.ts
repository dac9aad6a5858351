// From the start of a function's process to its first answer, which it gets from the stores of a running server.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { build } from 'esbuild';
import { bundlePath } from '../../infra/bundle.ts';
import { noConfigFiles, otherCredentials } from '../../infra/left-out.ts';
import { eventFor } from '../../infra/local/http-api.ts';
import { openInstallation } from '../../infra/local/installation.ts';
import { startInstance } from '../../infra/local/lambda/instance.ts';
import { localEnvironmentOf } from '../../infra/local/sandbox.ts';
import { projectRoot } from '../../infra/project.ts';
import { minute } from '../../shared/time.ts';
import { adminPassword } from '../support/stack.ts';
import { median, spread, verdict } from './figures.ts';
import { folder, options } from './harness.ts';

const rounds = options.rounds + 4;

async function sandboxOf(stack) {
  const installation = await openInstallation(stack.data);
  const queueUrls = { jobs: 'http://localhost/000000000000/jobs' };
  const surroundings = { installation, host: new URL(stack.url).host, queueUrls, frontSecret: '', outer: {} };
  return { folder: installation.folders.run, environmentOf: (program) => localEnvironmentOf(program, surroundings) };
}

function eventOf(stack, target, headers = {}) {
  const { host, pathname: rawPath, search } = new URL(target, stack.url);
  const request = { method: 'GET', httpVersion: '1.1', headers: {}, headersDistinct: {}, socket: {} };
  const route = { routeKey: 'ANY', rawPath, rawQueryString: search.slice(1), host, body: Buffer.alloc(0) };
  return eventFor(request, headers, route);
}

/** Milliseconds until a Node process prints its first line, and that line. */
async function firstLine(args, env) {
  const start = performance.now();
  const child = spawn(process.execPath, args, { env, stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = once(child, 'close');
  const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), closed]);
  const time = performance.now() - start;
  child.kill();
  await closed;
  return { time, line };
}

const asLambdaDoes = `import(process.argv[1]).then(async ({ handler }) => {
  const context = { awsRequestId: 'cold', getRemainingTimeInMillis: () => 29000 };
  fs.writeSync(1, JSON.stringify(await handler(JSON.parse(process.argv[2]), context)) + '\\n');
})`;

const ways = {
  async 'from its source, as on Lambda'(sandbox, program, event) {
    const env = { ...sandbox.environmentOf(program), TMPDIR: mkdtempSync(join(folder, 'cold-')) };
    const args = ['-e', asLambdaDoes, bundlePath(sandbox.folder, program), JSON.stringify(event)];
    const { time, line } = await firstLine(args, env);
    // Left there, one round's catalog would be written out to the disk during the next.
    rmSync(env.TMPDIR, { recursive: true });
    return { time, answer: JSON.parse(line) };
  },

  async 'from the local byte-code cache'(sandbox, program, event) {
    const start = performance.now();
    const instance = startInstance(sandbox, program);
    await instance.ready;
    const answer = await instance.invoke(event, minute);
    const time = performance.now() - start;
    instance.kill();
    await instance.exited;
    return { time, answer };
  },
};

/** The first start is not timed: it may have to write the cache. */
async function timesOf(start, expected) {
  const times = { ours: [], empty: [] };
  await start();
  for (let round = 0; round < rounds; round++) {
    times.empty.push((await firstLine(['-e', "fs.writeSync(1, '\\n')"], {})).time);
    const { time, answer } = await start();
    if (answer.statusCode !== 200 || !answer.body.includes(expected)) throw new Error(`It answered ${answer.body}`);
    times.ours.push(time);
  }
  return times;
}

function figuresOf({ ours, empty }) {
  const ratios = ours.map((time, round) => time / empty[round]);
  const figures = `${spread(ratios, 1)}; ${spread(ours, 0)} ms against ${spread(empty, 0)} ms`;
  return { figures, ratio: median(ratios) };
}

const oneRead = `import { DynamoDBClient, GetItemCommand } from '@aws-sdk/client-dynamodb';
export async function handler() {
  const Key = { pk: { S: 'USER#nobody' }, sk: { S: 'nothing' } };
  await new DynamoDBClient().send(new GetItemCommand({ TableName: process.env.TAPELOFT_TABLE, Key }));
  return { statusCode: 200, body: 'read' };
}`;

/** A function that holds nothing but the SDK's client, and reads one row. */
async function measureFloor(sandbox) {
  const bare = { ...sandbox, folder: join(folder, 'floor') };
  await build({
    stdin: { contents: oneRead, resolveDir: projectRoot },
    outfile: join(bare.folder, 'api', 'script.cjs'),
    ...{ bundle: true, minify: true, platform: 'node', mainFields: ['module', 'main'] },
    supported: { 'dynamic-import': false },
    plugins: [noConfigFiles],
    external: otherCredentials,
  });
  copyFileSync(bundlePath(sandbox.folder, 'api'), bundlePath(bare.folder, 'api'));
  const { figures } = figuresOf(await timesOf(() => ways['from its source, as on Lambda'](bare, 'api', {}), 'read'));
  console.log(`       cold start of DynamoDB's client alone, beside an empty process: ${figures}`);
}

async function postTo(stack, path, body, headers) {
  const init = { method: 'POST', headers: { 'content-type': 'application/json', ...headers } };
  return (await fetch(stack.url + path, { ...init, body: JSON.stringify(body) })).json();
}

/** The first answer is to a signed-in request that reads the table. Only mStream's also opens a catalog, an empty one. */
export async function coldStart(stack) {
  const user = await stack.newUser();
  const { username } = user;
  const { password: apiKey } = await user.post('/api/app-passwords', { name: 'Benchmark' });
  const { AccessToken } = await postTo(
    stack,
    '/jellyfin/Users/AuthenticateByName',
    { Username: username, Pw: adminPassword },
    { authorization: 'MediaBrowser Client="Benchmark", Device="Benchmark", DeviceId="1", Version="1"' },
  );
  const { token } = await postTo(stack, '/mstream/api/v1/auth/login', { username, password: adminPassword });
  const requests = {
    api: [eventOf(stack, '/api/me', { authorization: `Bearer ${user.token}` }), username],
    subsonic: [eventOf(stack, `/rest/ping?apiKey=${apiKey}`), 'status="ok"'],
    jellyfin: [eventOf(stack, '/jellyfin/Users/Me', { 'x-emby-token': AccessToken }), username],
    mstream: [eventOf(stack, '/mstream/api/v1/user/settings', { 'x-access-token': token }), '{'],
  };

  const sandbox = await sandboxOf(stack);
  await measureFloor(sandbox);
  for (const [program, [event, expected]] of Object.entries(requests)) {
    for (const [way, start] of Object.entries(ways)) {
      const { figures, ratio } = figuresOf(await timesOf(() => start(sandbox, program, event), expected));
      verdict(`cold start of ${program} ${way}, beside an empty process: ${figures}; target 4.0`, ratio <= 4);
    }
  }
}

/** The time includes the start of the process. */
export async function coldCatalog(stack, user) {
  const { password: apiKey } = await user.post('/api/app-passwords', { name: 'Benchmark' });
  const event = eventOf(stack, `/rest/getAlbumList2?type=newest&size=100&apiKey=${apiKey}`);
  const sandbox = await sandboxOf(stack);
  for (const [way, start] of Object.entries(ways)) {
    const { ours } = await timesOf(() => start(sandbox, 'subsonic', event), '<album ');
    verdict(
      `100 albums of ${user.tracks} tracks, on an instance that starts ${way}: ${spread(ours, 0)} ms; target 1000`,
      median(ours) <= 1000,
    );
  }
}
