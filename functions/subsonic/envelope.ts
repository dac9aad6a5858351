import manifest from '../../package.json' with { type: 'json' };
import { Fault, type FaultKind } from '../../shared/faults.ts';
import { Reply } from '../http.ts';
import { toXml } from './xml.ts';

/** An error that only Subsonic has a number for. */
export class SubsonicError extends Error {
  readonly code: number;

  constructor(code: number, message: string) {
    super(message);
    this.code = code;
  }
}

const codes = {
  invalid: 10,
  unauthenticated: 40,
  denied: 50,
  missing: 70,
  conflict: 0,
  tooLarge: 0,
  tooMany: 0,
  busy: 0,
} satisfies Record<FaultKind, number>;

/** `undefined` for an error that is our own fault. */
export function errorFor(error: unknown) {
  if (error instanceof SubsonicError) return { code: error.code, message: error.message };
  return error instanceof Fault ? { code: codes[error.kind], message: error.message } : undefined;
}

/** Errors, too, come with HTTP 200. */
export function envelope(content: Record<string, unknown>, format: string | null): Reply {
  const status = content.error ? 'failed' : 'ok';
  const answer = {
    status,
    version: '1.16.1',
    type: 'tapeloft',
    serverVersion: manifest.version,
    openSubsonic: true,
    ...content,
  };
  if (format === 'json')
    return new Reply(200, { 'content-type': 'application/json' }, JSON.stringify({ 'subsonic-response': answer }));
  const xml = toXml('subsonic-response', { xmlns: 'http://subsonic.org/restapi', ...answer });
  return new Reply(
    200,
    { 'content-type': 'text/xml; charset=utf-8' },
    `<?xml version="1.0" encoding="UTF-8"?>\n${xml}`,
  );
}
