// The record of SDK calls, which the tests hold against the roles and from which the benchmark works out costs.
import { appendFileSync } from 'node:fs';
import db, { type Image } from 'dynalite/db/index.js';
import type { Answer, JsonService } from './http.ts';
import type { Pool } from './lambda/pool.ts';

interface Call {
  caller: string;
  service: string;
  operation: string;
  url: URL;
}

/** With the table's answer, a line also says whether the call was refused, and how large each row read was. */
export function traceCall(path: string, { url, ...call }: Call, body?: Buffer, tableAnswer?: Answer) {
  const line = {
    ...call,
    path: url.pathname,
    query: [...url.searchParams.keys()],
    prefix: url.searchParams.get('prefix') ?? undefined,
    body: body?.toString(),
    ...(tableAnswer && {
      isRefused: tableAnswer.status !== 200,
      rowBytes: rowsIn(tableAnswer).map((row) => db.itemSize(row)),
    }),
  };
  appendFileSync(path, `${JSON.stringify(line)}\n`);
}

/** Notes each invocation as Lambda's Invoke, which is what AWS would call. */
export function traceInvocations(path: string | undefined, name: string, pool: Pool): Pool {
  if (!path) return pool;
  const call = { caller: 'runtime', service: 'lambda', operation: 'Invoke', url: new URL(`http://aws/${name}`) };
  return {
    ...pool,
    invoke(event) {
      traceCall(path, call);
      return pool.invoke(event);
    },
  };
}

/** For a store that the runtime calls without going through the door. */
export function traceOwnCalls(path: string | undefined, service: string, serve: JsonService): JsonService {
  if (!path) return serve;
  return (operation, body) => {
    traceCall(path, { caller: 'runtime', service, operation, url: new URL('http://aws/') }, body);
    return serve(operation, body);
  };
}

function rowsIn({ body }: Answer): Image[] {
  const answer: { Item?: Image; Items?: Image[]; Responses?: Record<string, Image[]> } = JSON.parse(
    body?.toString() ?? '{}',
  );
  return answer.Item ? [answer.Item] : (answer.Items ?? Object.values(answer.Responses ?? {}).flat());
}
