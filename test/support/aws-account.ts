// Stands for an AWS account, on loopback. Each answer has the form that its service's API reference gives.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { newFolder } from './folders.ts';

export const accountId = '012345678901';

export class Refusal extends Error {}

const xmlOf = (value) =>
  Array.isArray(value)
    ? value.map((each) => `<member>${xmlOf(each)}</member>`).join('')
    : typeof value === 'object'
      ? Object.entries(value)
          .map(([name, inner]) => `<${name}>${xmlOf(inner)}</${name}>`)
          .join('')
      : value;

/** `answers` holds a function for each operation. One that throws a `Refusal` is answered with that error code. */
export function standForAws(site, answers) {
  const calls = [];
  function answer(operation, input) {
    calls.push({ operation, input });
    try {
      return { status: 200, output: answers[operation](input) ?? {} };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { status: 400, code: error.message, message: error.cause ?? error.message };
    }
  }

  site.on('/', async (request, response) => {
    const body = await text(request);
    const target = request.headers['x-amz-target']?.split('.')[1];
    if (target) {
      const { status, output, code, message } = answer(target, JSON.parse(body));
      return response.writeHead(status).end(JSON.stringify(output ?? { __type: code, message }));
    }
    const { Action, ...input } = Object.fromEntries(new URLSearchParams(body));
    const { status, output, code: Code, message: Message } = answer(Action, input);
    const document = output
      ? { [`${Action}Response`]: { [`${Action}Result`]: output } }
      : { ErrorResponse: { Error: { Code, Message } } };
    response.writeHead(status, { 'content-type': 'text/xml' }).end(xmlOf(document));
  });
  for (const [path, operation] of [
    ['/2016-08-19/account-settings', 'GetAccountSettings'],
    ['/2015-03-31/functions/dispatcher/invocations', 'Invoke'],
  ]) {
    site.on(path, async (request, response) =>
      response.end(JSON.stringify(answer(operation, JSON.parse((await text(request)) || '{}')).output)),
    );
  }

  return {
    inputsOf: (wanted) => calls.filter(({ operation }) => operation === wanted).map(({ input }) => input),
    environment: {
      AWS_ENDPOINT_URL: `http://${site.host}`,
      AWS_REGION: 'eu-west-1',
      AWS_CONFIG_FILE: '/dev/null',
      AWS_SHARED_CREDENTIALS_FILE: '/dev/null',
    },
  };
}

/** Stand-ins for `cdk` and `docker`, which only note how they were called. */
export function standInTools() {
  const folder = join(newFolder(), 'bin');
  const log = join(folder, 'calls');
  mkdirSync(folder);
  writeFileSync(log, '');
  for (const tool of ['cdk', 'docker']) {
    writeFileSync(join(folder, tool), `#!/bin/sh\necho ${tool} "$@" >> "${log}"\n`, { mode: 0o755 });
  }
  return {
    PATH: [folder, process.env.PATH].join(delimiter),
    calls: () => readFileSync(log, 'utf8').split('\n').slice(0, -1),
  };
}
