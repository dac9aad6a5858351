import { text } from 'node:stream/consumers';

export class Answer {
  constructor(status, body = {}, headers = {}) {
    Object.assign(this, { status, body, headers });
  }
}

let count = 0;

/** Somebody's JSON API, below a path of its own on a site. `fail` puts answers in the place of its next ones. */
export function standInOn(site) {
  const base = `/api${++count}`;
  const [faults, calls] = [[], []];
  return {
    url: site.urlOf(base),
    calls,
    fail: (...answers) => faults.push(...answers),
    file: (path, bytes, headers) => site.file(base + path, bytes, headers),
    visits: (path) => site.requestsFor(base + path),
    on: (path, read) =>
      site.on(base + path, async (request, response) => {
        const query = new URL(request.url, 'http://site').searchParams;
        const call = {
          path,
          method: request.method,
          headers: request.headers,
          query: Object.fromEntries(query),
          body: await text(request),
        };
        calls.push({ ...call, at: Date.now() });
        const given = faults.shift() ?? (await read(call));
        const { status, body, headers } = given instanceof Answer ? given : new Answer(200, given);
        response.writeHead(status, { 'content-type': 'application/json', ...headers }).end(JSON.stringify(body));
      }),
  };
}

export const tooMany = (seconds = 1) => new Answer(429, {}, { 'retry-after': String(seconds) });
export const hasWords = (words, ...texts) =>
  words
    .toLowerCase()
    .split(/\s+/)
    .every((word) => texts.join(' ').toLowerCase().includes(word));
