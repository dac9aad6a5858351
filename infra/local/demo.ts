import { mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import type { SQSClient } from '@aws-sdk/client-sqs';
import { hasEnded } from '../../events/job.ts';
import { openUsers } from '../../shared/accounts/users.ts';
import { FetchOptions } from '../../shared/ingest/options.ts';
import { openJobs } from '../../shared/jobs/store.ts';
import { submitLinks } from '../../shared/jobs/submit.ts';
import { openItems } from '../../shared/library/items.ts';
import { runTool } from '../../shared/media/tool.ts';
import { openQueue } from '../../shared/queues.ts';
import { readSettings } from '../../shared/settings.ts';
import { openTable } from '../../shared/table/table.ts';
import { minute } from '../../shared/time.ts';
import { tableName } from './addresses.ts';
import { reply } from './http.ts';
import type { Listener } from './port.ts';

const album = { artist: 'The Sine Waves', album: 'Loopback', date: '2026', genre: 'Ambient' };

/** Each is a chord, as semitones above a root in hertz, that is played note by note. */
const tracks = [
  { title: 'First Light', root: 220, notes: [0, 4, 7, 11] },
  { title: 'Slow Tide', root: 174.6, notes: [0, 3, 7, 10] },
  { title: 'Last Train', root: 196, notes: [0, 5, 7, 12] },
];

const fileOf = (index: number) => `track-${index + 1}.flac`;
const page = `<!doctype html><meta charset="utf-8"><title>${album.album}</title>
${tracks.map(({ title }, index) => `<p>${title}<br><audio controls src="${fileOf(index)}"></audio></p>`).join('\n')}`;

/** Generates an album and a page that embeds it, so that the whole pipeline can be seen with no network. */
export async function prepareDemo(runFolder: string, url: string) {
  const folder = join(runFolder, 'demo');
  await mkdir(folder);
  await Promise.all(tracks.map((track, index) => generate(track, index, join(folder, fileOf(index)))));

  const serve: Listener = async (request, response) => {
    const file = tracks.map((_, index) => fileOf(index)).find((name) => request.url?.endsWith(`/${name}`));
    if (file) {
      reply(response, {
        status: 200,
        headers: { 'content-type': 'audio/flac' },
        body: await readFile(join(folder, file)),
      });
    } else if (request.url?.endsWith('/')) {
      reply(response, { status: 200, headers: { 'content-type': 'text/html' }, body: page });
    } else reply(response, { status: 404 });
  };

  /** Adds the page as the admin would, waits for the job, and returns it with the paths of its items. */
  async function run(on: {
    dynamodb: DynamoDBClient;
    sqs: SQSClient;
    queueUrl: string;
    username: string;
    outer: NodeJS.ProcessEnv;
  }) {
    const table = openTable(on.dynamodb, tableName);
    const admin = await openUsers(table).findByName(on.username);
    if (!admin) {
      throw new Error(
        `The demo goes into the library of "${on.username}", who does not exist. Set TAPELOFT_ADMIN_USERNAME.`,
      );
    }
    const deps = {
      jobs: openJobs(table, readSettings(on.outer).jobRetention),
      jobQueue: openQueue(on.sqs, on.queueUrl),
    };
    const options = FetchOptions.parse({ format: 'mp3', saveCover: true });
    let job = await submitLinks(deps, admin, { urls: [url], options });
    while (!hasEnded(job)) job = await sleep(200).then(() => deps.jobs.get(admin, job.id));
    const items = await Promise.all(job.itemIds.map((id) => openItems(table).get(admin, id)));
    return { job, paths: items.map(({ path }) => path) };
  }

  return { url, serve, run };
}

async function generate({ title, root, notes }: (typeof tracks)[number], index: number, path: string) {
  const voices = notes.map((note, beat) => `sin(2*PI*${root * 2 ** (note / 12)}*t)*exp(-2*mod(t+${2 - beat / 2},2))`);
  const colours = "geq=r='40+X/3':g='60+40*sin(hypot(X-300,Y-300)/12)':b='200-Y/4'";
  const tags = Object.entries({ ...album, title, track: `${index + 1}/${tracks.length}` });
  const args = [
    ...['-v', 'error', '-f', 'lavfi', '-i', `aevalsrc='0.2*(${voices.join('+')})':d=20,afade=t=out:st=17:d=3`],
    ...['-f', 'lavfi', '-i', `color=s=600x600:r=1:d=1,format=gbrp,${colours}`],
    ...[
      '-map',
      '0',
      '-map',
      '1',
      '-sample_fmt',
      's16',
      '-c:v',
      'mjpeg',
      '-pix_fmt',
      'yuvj420p',
      '-disposition:v',
      'attached_pic',
    ],
    ...tags.flatMap(([name, value]) => ['-metadata', `${name}=${value}`]),
    path,
  ];
  const { succeeded, lines } = await runTool('ffmpeg', args, { signal: AbortSignal.timeout(minute) });
  if (!succeeded) throw new Error(`The demo's tracks could not be generated: ${lines.at(-1)}`);
}
