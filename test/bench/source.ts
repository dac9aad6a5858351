import { createReadStream, statSync } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';

/**
 * Serves a file at a steady rate for each connection. Time in which the reader takes nothing is lost, as it is
 * on a real line: a reader that stops to do something else gets no burst afterwards.
 */
export function throttled(path, bytesPerSecond = Number.POSITIVE_INFINITY) {
  const { size } = statSync(path);
  return (request, response) => {
    const start = Number(/^bytes=(\d+)-/.exec(request.headers.range ?? '')?.[1] ?? 0);
    const range = start > 0 && { 'content-range': `bytes ${start}-${size - 1}/${size}` };
    response.writeHead(range ? 206 : 200, { 'content-type': 'audio/flac', 'content-length': size - start, ...range });
    async function* paced(chunks) {
      let dueAt = performance.now();
      for await (const chunk of chunks) {
        dueAt = Math.max(dueAt, performance.now() - 50) + (chunk.length / bytesPerSecond) * 1000;
        if (dueAt > performance.now() + 5) await sleep(dueAt - performance.now());
        yield chunk;
      }
    }
    pipeline(createReadStream(path, { start, highWaterMark: 1 << 18 }), paced, response).catch(() => {});
  };
}
