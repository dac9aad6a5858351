import { once } from 'node:events';
import { createServer } from 'node:http';

/** A web server on loopback that stands for somebody's site. It answers 404 to whatever it was not given. */
export async function startSite(makeServer = createServer, scheme = 'http') {
  const handlers = new Map();
  const requests = [];
  const server = makeServer((request, response) => {
    const path = decodeURIComponent(new URL(request.url, 'http://site').pathname);
    requests.push({ path, headers: request.headers, response });
    (handlers.get(path) ?? ((_, response) => response.writeHead(404).end('Not found')))(request, response);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${server.address().port}`;
  const urlOf = (path) => `${scheme}://${host}${path.split('/').map(encodeURIComponent).join('/')}`;

  function on(path, handler) {
    handlers.set(path, handler);
    return urlOf(path);
  }

  return {
    host,
    urlOf,
    on,
    requests,
    requestsFor: (path) => requests.filter((request) => request.path === path),
    file: (path, bytes, headers = {}) => on(path, (request, response) => sendFile(request, response, bytes, headers)),
    page: (path, html) => on(path, (_, response) => response.writeHead(200, { 'content-type': 'text/html' }).end(html)),
    redirect: (path, location) => on(path, (_, response) => response.writeHead(302, { location }).end()),

    /** A file that stops, or only trickles, after `firstBytes` until `finish` is called, so that a test can act in mid-download. */
    stalled(path, bytes, { firstBytes = Math.floor(bytes.length / 2), trickles = false } = {}) {
      const { promise: finished, resolve: finish } = Promise.withResolvers();
      const url = on(path, async (request, response) => {
        const start = startFile(request, response, bytes);
        let position = Math.max(start, firstBytes);
        response.write(bytes.subarray(start, position));
        function drip() {
          if (position > bytes.length * 0.9) return;
          response.write(bytes.subarray(position, position + 8192));
          position += 8192;
        }
        const timer = trickles && setInterval(drip, 100);
        await finished;
        clearInterval(timer);
        response.end(bytes.subarray(position));
      });
      return { url, finish };
    },

    close: () => server.close().closeAllConnections(),
  };
}

/** Writes the head of an answer that honours `Range`, and returns where the body starts. */
export function startFile(request, response, bytes, headers = {}) {
  const range = /^bytes=(\d+)-$/.exec(request.headers.range ?? '');
  const start = Number(range?.[1] ?? 0);
  response.writeHead(range ? 206 : 200, {
    'content-type': 'application/octet-stream',
    'content-length': bytes.length - start,
    etag: `"${bytes.length}"`,
    ...(range && { 'content-range': `bytes ${start}-${bytes.length - 1}/${bytes.length}` }),
    ...headers,
  });
  return start;
}

export const sendFile = (request, response, bytes, headers) =>
  response.end(bytes.subarray(startFile(request, response, bytes, headers)));

export const pageOf = (title, body) =>
  `<!doctype html><html><head><meta charset="utf-8"><title>${title}</title></head><body>${body}</body></html>`;

export const audioTags = (urls) => urls.map((url) => `<audio controls src="${url}"></audio>`).join('\n');
