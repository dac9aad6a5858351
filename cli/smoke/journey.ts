// One file's way through the whole system: up to the bucket, through a worker, and out again to apps.
import { hash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasEnded } from '../../events/job.ts';
import { attempt, type Check } from '../checks.ts';
import { ApiError, type Client } from '../client.ts';
import { messageOf } from '../output.ts';
import { checkDelivery } from './delivery.ts';
import { expectThat, probe } from './probe.ts';
import { sampleRecording } from './sample.ts';
import { type Listener, listen } from './socket.ts';
import { checkRepeatedKeys } from './subsonic.ts';
import type { Trial } from './trial.ts';

/** A worker's first start includes fetching its image. */
const jobTime = 180_000;

/** Ends early where a step has failed that the next ones build on. */
export async function* checkJourney(client: Client, trial: Trial): AsyncGenerator<Check> {
  let listener: Listener | undefined;
  yield await attempt('WebSocket', 'problem', async () => {
    listener = await listen(client);
    trial.undo('a WebSocket', async () => listener?.close());
    return `open at ${listener.host}`;
  });
  if (listener) yield* checkSocketAddress(client, listener.host);

  const bytes = sampleRecording();
  const content = { sha256: hash('sha256', bytes), size: bytes.length };
  const upload = await attempt('presigned PUT', 'problem', async () => {
    const { files } = await client.call('POST /api/uploads', { body: { files: [content] } });
    const url = files[0]?.parts[0]?.url ?? '';
    expectThat(
      'The status of a longer body',
      (await probe(url, { method: 'PUT', body: Buffer.concat([bytes, bytes]) })).status,
      403,
    );
    expectThat('The status', (await probe(url, { method: 'PUT', body: bytes })).status, 200);
    return 'takes the bytes that it was signed for, and no more';
  });
  yield upload;
  if (upload.level !== 'ok') return;

  let imported: Awaited<ReturnType<typeof importFile>> | undefined;
  yield await attempt('job', 'problem', async () => {
    imported = await importFile(client, trial, { ...content, path: `${trial.name}/it's a test (1).wav` });
    return `completed on ${imported.job.worker}`;
  });
  if (!imported) return;

  const { job, item } = imported;
  if (listener) {
    const { hearOf } = listener;
    yield await attempt('notification', 'problem', () => hearOf(job.id).then(() => 'came from the stream'));
  }
  yield* await checkDelivery(client, item);
  yield await checkRepeatedKeys(client, trial, item.id);
}

async function* checkSocketAddress(client: Client, host: string) {
  yield await attempt('one host', 'warning', async () => {
    expectThat('The host that the server names for itself', host, new URL(client.url).host);
    return 'the server names the host that it is reached by';
  });
  yield await attempt('socket path', 'warning', async () => {
    const outcome = await listen(client, '/more').then(({ close }) => void close(), messageOf);
    if (!outcome) throw new Error('A path below the socket is taken, which AWS is said to refuse.');
    return 'a path below it is refused';
  });
}

async function importFile(client: Client, trial: Trial, file: { sha256: string; size: number; path: string }) {
  let job = await client.call('POST /api/imports', { body: { files: [file] } });
  // Undone in reverse: the job is stopped before its folder goes.
  trial.undo('a folder', () => client.call('DELETE /api/files', { query: { path: trial.name } }).catch(unlessMissing));
  trial.undo('a job', () => client.call('DELETE /api/jobs/{id}', { params: job }));

  for (const deadline = Date.now() + jobTime; !hasEnded(job) && Date.now() < deadline; ) {
    await sleep(250);
    job = await client.call('GET /api/jobs/{id}', { params: job });
  }
  const [id] = job.itemIds;
  if (!id) throw new Error(`The job is ${job.status}. ${job.message ?? "See the worker's log."}`);
  return { job, item: await client.call('GET /api/items/{id}', { params: { id } }) };
}

function unlessMissing(error: unknown) {
  if (!(error instanceof ApiError && error.status === 404)) throw error;
}
