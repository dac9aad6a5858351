// How soon the web app shows a large library and makes a sound, timed inside the page.
import { setTimeout as sleep } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import pMap from 'p-map';
import { openDevice, startBrowser } from '../support/browser.ts';
import { recording } from '../support/media.ts';
import { coverNumbered } from '../support/showcase.ts';
import { until } from '../support/until.ts';
import { median, spread, verdict } from './figures.ts';
import { fill } from './library.ts';

const rounds = 9;
const realAlbums = 30;

/** The albums that sort first are real files with covers of their own, so that the first screen has all its work to do. */
async function libraryOf(stack, count) {
  const user = await stack.newUser();
  async function filesOf(number) {
    const tags = { title: `0${number}`, album: `0${number}`, artist: 'Real' };
    const bytes = await recording('mp3', {
      seconds: number <= rounds ? 240 : 2,
      noise: true,
      tags,
      args: ['-b:a', '256k'],
    });
    return [
      [`${number}/1.mp3`, bytes],
      [`${number}/cover.jpg`, await coverNumbered(number)],
    ];
  }
  await user.import(Object.fromEntries((await pMap(Array(realAlbums).keys(), filesOf, { concurrency: 2 })).flat()));
  for (const { id } of await user.list('/api/albums'))
    await until(async () => (await user.request('GET', `/api/art/${id}`)).status === 302);
  await fill(stack, user, count);
  return user;
}

/** Runs in the page. From the start of the navigation: the frame after the first card, and after the last cover in sight. */
function watchGrid() {
  const inSight = () =>
    [...document.querySelectorAll('[aria-label=Albums] img')].filter(
      (image) => image.getBoundingClientRect().top < innerHeight,
    );
  const frameAfter = async (condition) => {
    while (!condition()) await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
    return performance.now();
  };
  window.grid = Promise.all([
    frameAfter(() => document.querySelector('[aria-label=Albums] a')),
    frameAfter(() => inSight().length > 0 && inSight().every(({ naturalWidth }) => naturalWidth > 0)),
  ]);
}

async function measureGrid(browser, stack, storageState) {
  const [first, again] = [[], []];
  let scriptBytes = 0;
  for (let round = 0; round < rounds; round++) {
    const context = await browser.newContext({ viewport: { width: 1360, height: 850 }, storageState });
    await context.addInitScript(watchGrid);
    const page = await context.newPage();
    for (const times of [first, again]) {
      await page.goto('about:blank');
      await sleep(1500);
      await page.goto(`${stack.url}/#/library/albums`);
      times.push(await page.evaluate(() => window.grid));
      await page.waitForFunction(() => navigator.serviceWorker.controller);
    }
    const scripts = await page.evaluate(() =>
      performance
        .getEntriesByType('resource')
        .map(({ name }) => name)
        .filter((name) => name.endsWith('.js')),
    );
    const sizes = await pMap(
      [...scripts, `${stack.url}/sw.js`],
      async (url) => gzipSync(await (await fetch(url)).bytes()).length,
    );
    scriptBytes = sizes.reduce((sum, size) => sum + size);
    await context.close();
  }
  verdict(`the first load: ${(scriptBytes / 1000).toFixed(1)} kB of gzipped script; target 150`, scriptBytes < 150_000);
  for (const [name, times] of Object.entries({ 'with an empty cache': first, 'at a later visit': again })) {
    const [cards, covers] = [0, 1].map((part) => times.map((time) => time[part]));
    verdict(
      `the album grid ${name}: ${spread(cards, 0)} ms, its last cover ${spread(covers, 0)} ms; target 500`,
      median(cards) < 500,
    );
  }
}

/** Runs in the page. From the next click until a clock that was not running has left zero. */
function watchStart() {
  const before = new Set([...window.media].filter(({ paused }) => !paused).map(({ src }) => src));
  window.start = new Promise((resolve) => addEventListener('click', resolve, { once: true, capture: true })).then(
    async ({ timeStamp }) => {
      while (
        ![...window.media].some(({ src, paused, currentTime }) => !before.has(src) && !paused && currentTime > 0)
      ) {
        await new Promise((resolve) => setTimeout(resolve, 2));
      }
      return performance.now() - timeStamp;
    },
  );
}

/** Each album has one track, so none has been preloaded. */
async function measureStart(device, user) {
  const times = [];
  const albums = (await user.get('/api/albums?limit=40')).items.filter(({ duration }) => duration > 200);
  for (const { id, name } of albums.slice(0, rounds)) {
    await device.go(`/album/${id}`);
    await device.heading(name).waitFor();
    await sleep(500);
    await device.page.evaluate(watchStart);
    await device.button('Play').click();
    times.push(await device.page.evaluate(() => window.start));
  }
  verdict(
    `from a click to sound: ${spread(times, 0)} ms, the first ${times[0].toFixed(0)} ms; target 300`,
    median(times) < 300,
  );
}

async function measureScrolling({ page, go, settle }, count) {
  await go('/library/tracks');
  await settle();
  const { frames, jumps } = await page.evaluate(async (rounds) => {
    const [frames, jumps] = [[], []];
    for (let before = await new Promise(requestAnimationFrame); frames.length < 600; ) {
      scrollBy(0, 50);
      const now = await new Promise(requestAnimationFrame);
      frames.push(now - before);
      before = now;
    }
    for (let round = 1; round <= rounds; round++) {
      const start = performance.now();
      scrollTo(0, (document.documentElement.scrollHeight * round) / rounds);
      for (let frame = 0; frame < 2 || document.querySelector('.coming'); frame++)
        await new Promise(requestAnimationFrame);
      jumps.push(performance.now() - start);
    }
    return { frames, jumps };
  }, rounds);
  const late = frames.filter((time) => time > 25).length;
  console.log(
    `       ${count} tracks: ${late} of ${frames.length} frames were late; a jump showed its rows in ${spread(jumps, 0)} ms`,
  );
}

export async function measureWeb(stack, tracks) {
  const browser = await startBrowser();
  async function signedIn(user) {
    const device = await openDevice(browser, stack);
    await device.signIn(user);
    await device.settle();
    return device;
  }
  try {
    const user = await libraryOf(stack, tracks);
    const device = await signedIn(user);
    await measureStart(device, user);
    const cookies = await device.context.cookies();
    await device.context.close();
    await measureGrid(browser, stack, { cookies, origins: [] });

    const large = await stack.newUser();
    await fill(stack, large, tracks * 5);
    await measureScrolling(await signedIn(large), tracks * 5);
  } finally {
    await browser.close();
  }
}
