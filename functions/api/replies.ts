import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { Fault, type FaultKind, TooMany } from '../../shared/faults.ts';
import { Reply } from '../http.ts';

export const json = (status: number, value: unknown, headers: Reply['headers'] = {}) =>
  new Reply(status, { 'content-type': 'application/json', ...headers }, JSON.stringify(value));

export const Problem = z.object({
  type: z.string(),
  title: z.string(),
  status: z.int(),
  code: z.string().describe('Stable; for programs'),
  detail: z.string().describe('What to do; for people'),
  field: z.string().optional().describe('The part of the request that is wrong'),
});

/** An RFC 9457 problem. */
export function problem(
  status: number,
  code: string,
  detail: string,
  extra: { field?: string; headers?: Reply['headers'] } = {},
) {
  const body = { type: 'about:blank', title: STATUS_CODES[status], status, code, detail, field: extra.field };
  return new Reply(status, { 'content-type': 'application/problem+json', ...extra.headers }, JSON.stringify(body));
}

const statuses = {
  invalid: 400,
  unauthenticated: 401,
  denied: 403,
  missing: 404,
  conflict: 409,
  tooLarge: 413,
  tooMany: 429,
  busy: 503,
} satisfies Record<FaultKind, number>;

export function problemFor(error: unknown, requestId: string): Reply {
  if (!(error instanceof Fault)) {
    return problem(
      500,
      'internal',
      `Something went wrong on our side. Try again; the log has more under ${requestId}.`,
    );
  }
  const headers = {
    ...(error.kind === 'unauthenticated' && { 'www-authenticate': 'Bearer' }),
    ...(error instanceof TooMany && { 'retry-after': String(error.waitSeconds) }),
  };
  return problem(statuses[error.kind], error.code, error.message, { field: error.field, headers });
}
