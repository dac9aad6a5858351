import { hash } from 'node:crypto';
import { hasEnded } from '../../events/job.ts';
import { until } from './until.ts';

export const contentOf = (bytes) => ({ sha256: hash('sha256', bytes), size: bytes.length });

/** A user of the API. `server.url` is read at each call, since a restart changes the port. */
export function clientFor(server, token) {
  async function request(method, path, body, headers = {}) {
    const response = await fetch(server.url + path, {
      method,
      redirect: 'manual',
      headers: { ...(token && { authorization: `Bearer ${token}` }), 'content-type': 'application/json', ...headers },
      body: typeof body === 'string' ? body : JSON.stringify(body),
    });
    const text = await response.text();
    const isJson = text && /json/.test(response.headers.get('content-type') ?? '');
    return { status: response.status, headers: response.headers, body: isJson ? JSON.parse(text) : text };
  }

  async function succeed(...args) {
    const { status, body } = await request(...args);
    if (status >= 300) throw new Error(`${args[0]} ${args[1]} answered ${status}: ${JSON.stringify(body)}`);
    return body;
  }

  const get = (path) => succeed('GET', path);
  const post = (path, body, headers) => succeed('POST', path, body, headers);
  const job = ({ id }) => get(`/api/jobs/${id}`);
  const when = (start, condition) => until(() => job(start).then((now) => condition(now) && now), { timeout: 90_000 });
  const submit = (urls, options) => post('/api/jobs', { urls: [urls].flat(), options });
  const ended = (start) => when(start, hasEnded);

  async function list(path) {
    const items = [];
    for (let cursor = ''; cursor !== null; ) {
      const page = await get(`${path}${path.includes('?') ? '&' : '?'}cursor=${cursor}`);
      items.push(...page.items);
      cursor = page.next;
    }
    return items;
  }

  async function bytesAt(path) {
    const response = await fetch(server.url + path, { headers: { authorization: `Bearer ${token}` } });
    if (!response.ok) throw new Error(`${path} answered ${response.status}`);
    return Buffer.from(await response.arrayBuffer());
  }

  async function upload(buffers) {
    const files = buffers.map(contentOf);
    for (const [index, { parts }] of (await post('/api/uploads', { files })).files.entries()) {
      for (const { url, offset, size } of parts)
        await fetch(url, { method: 'PUT', body: buffers[index].subarray(offset, offset + size) });
    }
    return files;
  }

  return {
    ...{ token, request, get, post, job, when, submit, ended, list, bytesAt },
    put: (path, body) => succeed('PUT', path, body),
    patch: (path, body) => succeed('PATCH', path, body),
    delete: (path) => succeed('DELETE', path),
    add: async (urls, options) => ended(await submit(urls, options)),
    children: ({ id }) => list(`/api/jobs?parentId=${id}`),
    items: () => list('/api/items'),
    files: (path = '') => list(`/api/files?path=${encodeURIComponent(path)}`),
    fileBytes: (path) => bytesAt(`/api/files/download?path=${encodeURIComponent(path)}`),

    upload,

    /** Uploads files, given as path and bytes, and returns the ended job. */
    async import(files) {
      const contents = await upload(Object.values(files));
      return ended(
        await post('/api/imports', { files: Object.keys(files).map((path, index) => ({ path, ...contents[index] })) }),
      );
    },

    /** Adds one link, which must complete, and returns the job, its item and the item's bytes. */
    async fetched(url, options) {
      const job = await ended(await submit(url, options));
      if (job.status !== 'completed') throw new Error(`${job.status}: ${job.message}\n${job.output.join('\n')}`);
      const item = await get(`/api/items/${job.itemIds[0]}`);
      return { job, item, bytes: await bytesAt(`/api/items/${item.id}/download`) };
    },
  };
}
