// npm run bench -- [--rounds 3] [--minutes 60] [--tracks 20000] [--only speed,memory,cancel,library,feeds,web]
// docs/performance.md has the method.

import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { hasEnded } from '../../events/job.ts';
import { checkTools, pathWithTools } from '../../infra/local/tools.ts';
import { newId } from '../../shared/ids.ts';
import { newFolder } from '../support/folders.ts';
import { ffmpeg, run } from '../support/media.ts';
import { running, stillAlive } from '../support/processes.ts';
import { startSite } from '../support/site.ts';
import { startStack } from '../support/stack.ts';
import { until } from '../support/until.ts';
import { measureFeeds } from './feeds.ts';
import { median, seconds, spread, verdict } from './figures.ts';
import { measureLibraries } from './library.ts';
import { peakMemory } from './memory.ts';
import { throttled } from './source.ts';
import { measureWeb } from './web.ts';

const option = (value) => ({ type: 'string', default: value });
const { values } = parseArgs({
  options: {
    rounds: option('3'),
    minutes: option('60'),
    tracks: option('20000'),
    only: option('speed,memory,cancel,library,feeds,web'),
  },
});
const [rounds, minutes] = [Number(values.rounds), Number(values.minutes)];
const bitrate = 192;

const folder = mkdtempSync(join(tmpdir(), 'tapeloft-bench-'));
Object.assign(process.env, { TEST_FOLDER: folder, PATH: pathWithTools(), AWS_EC2_METADATA_DISABLED: 'true' });
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
const site = await startSite();
const linkTo = (path, rate) => site.on(`/${newId()}.flac`, throttled(path, rate));

/** The analysis of one round's result would run into the next round. */
async function withStack(work, environment = {}, { isTraced = false } = {}) {
  const stack = await startStack(
    { TAPELOFT_ALLOW_HOSTS: site.host, TAPELOFT_ANALYSIS: 'off', ...environment },
    { isTraced },
  );
  try {
    return await work(stack);
  } finally {
    await stack.stop();
    rmSync(stack.data, { recursive: true });
  }
}

/** From the request until the first bytes of the MP3 have come through its link. */
async function ours({ admin, url }, link, expectedSeconds) {
  const submitted = await admin.submit(link, { format: 'mp3', bitrate });
  const job = await until(() => admin.job(submitted).then((now) => hasEnded(now) && now), {
    timeout: 3_600_000,
    pause: 100,
  });
  if (job.status !== 'completed') throw new Error(job.message);
  const item = await admin.get(`/api/items/${job.itemIds[0]}`);
  if (Math.abs(item.duration - expectedSeconds) > 1 || item.bitrate !== bitrate) {
    throw new Error(`Not what was asked for: ${JSON.stringify(item)}`);
  }
  const headers = { authorization: `Bearer ${admin.token}`, range: 'bytes=0-65535' };
  await (await fetch(`${url}/api/items/${item.id}/download`, { headers })).arrayBuffer();
  return { worker: job.worker };
}

async function ytDlp(link) {
  const cwd = newFolder();
  await run(
    'yt-dlp',
    [
      '--ignore-config',
      '--quiet',
      '--proxy',
      '',
      '-x',
      '--audio-format',
      'mp3',
      '--audio-quality',
      `${bitrate}K`,
      link,
    ],
    { cwd },
  );
  rmSync(cwd, { recursive: true });
}

async function speed(flac) {
  const encode = await seconds(() => ffmpeg('-i', flac, '-b:a', `${bitrate}k`, join(folder, 'plain.mp3')));
  const rate = statSync(flac).size / encode;
  console.log(
    `A plain ffmpeg encode takes ${encode.toFixed(1)} s, so the source gives ${(rate / 1e6).toFixed(1)} MB/s.`,
  );
  const times = { ours: [], theirs: [] };
  await withStack(async (stack) => {
    for (let round = 0; round < rounds; round++) {
      times.theirs.push(await seconds(() => ytDlp(linkTo(flac, rate))));
      times.ours.push(await seconds(() => ours(stack, linkTo(flac, rate), minutes * 60)));
    }
  });
  const ratios = times.ours.map((time, round) => time / times.theirs[round]);
  console.log(`       Tapeloft ${spread(times.ours, 1)} s, yt-dlp -x ${spread(times.theirs, 1)} s`);
  verdict(`link to playable: ${spread(ratios, 2)} of yt-dlp's time; target 0.75`, median(ratios) <= 0.75);
}

async function memory(flac) {
  const tenfold = join(folder, 'tenfold.flac');
  await ffmpeg('-stream_loop', '9', '-i', flac, '-compression_level', '0', tenfold);
  const measure = (path, length) =>
    withStack((stack) => peakMemory(stack, () => ours(stack, linkTo(path), length * 60)));
  const [short, long] = [await measure(flac, minutes), await measure(tenfold, minutes * 10)];
  const say = ({ peak, worker }) => `${Math.round(peak / 1e6)} MB in a ${worker.split('/')[0]}`;
  verdict(`peak memory, ${minutes} minutes: ${say(short)}; target 300 MB`, short.peak > 0 && short.peak < 300e6);
  const growth = long.peak / short.peak;
  verdict(
    `peak memory, ${minutes * 10} minutes: ${say(long)}, ${growth.toFixed(2)} times as much; target 1.20`,
    growth <= 1.2,
  );
}

async function cancel(flac) {
  for (const [place, budget] of [
    ['worker', '800'],
    ['task', '0'],
  ]) {
    const times = [];
    await withStack(
      async (stack) => {
        for (let round = 0; round < rounds * 3; round++) {
          const submitted = await stack.admin.submit(linkTo(flac), { format: 'mp3' });
          const job = await stack.admin.when(
            submitted,
            ({ stage, worker }) => stage === 'converting' && worker.startsWith(place),
          );
          const processes = running(stack, /^ffmpeg|task\/index\.mjs/);
          times.push(
            await seconds(() =>
              stack.admin
                .post(`/api/jobs/${job.id}/cancel`)
                .then(() => until(() => stillAlive(processes).length === 0)),
            ),
          );
        }
      },
      { TAPELOFT_TASK_AFTER_SECONDS: budget },
    );
    verdict(
      `cancel until no process is left, in a ${place}: ${spread(times, 2)} s; target 3 s`,
      Math.max(...times) <= 3,
    );
  }
}

/** Two channels of different pink noise: about as hard to compress and to encode as dense music. */
async function makeSource() {
  const flac = join(folder, 'source.flac');
  const noise = (seed) => ['-f', 'lavfi', '-i', `anoisesrc=d=${minutes * 60}:c=pink:r=44100:a=0.3:seed=${seed}`];
  const asFlac = ['-filter_complex', 'amerge', '-sample_fmt', 's16', '-metadata', 'title=Noise'];
  await ffmpeg(...noise(1), ...noise(2), ...asFlac, flac);
  console.log(`The source is ${minutes} minutes of FLAC, ${Math.round(statSync(flac).size / 1e6)} MB.`);
  return flac;
}

const [ffmpegCheck, , ytDlpCheck] = await checkTools();
console.log(
  `${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}, ffmpeg ${ffmpegCheck.detail}, yt-dlp ${/[\d.]{10,}/.exec(ytDlpCheck.detail)}`,
);

const library = () => withStack((stack) => measureLibraries(stack, Number(values.tracks)));

const feeds = () => withStack((stack) => measureFeeds(stack, site, rounds), {}, { isTraced: true });

const web = () => withStack((stack) => measureWeb(stack, Number(values.tracks)), { TAPELOFT_ANALYSIS: 'art' });

let flac;
for (const name of values.only.split(',')) {
  if (!['library', 'feeds', 'web'].includes(name)) flac ??= await makeSource();
  await { speed, memory, cancel, library, feeds, web }[name](flac);
}
site.close();
