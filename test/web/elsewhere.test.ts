import { afterAll, expect, it } from 'vitest';
import { sizes } from '../support/browser.ts';
import { clientFor } from '../support/client.ts';
import { picture, recording } from '../support/media.ts';
import { jellyfinOn, login } from '../support/music-servers.ts';
import { credentials, servicesOn } from '../support/services.ts';
import { startSite } from '../support/site.ts';
import { until } from '../support/until.ts';
import { startWebWorld } from '../support/web.ts';

const outside = await startSite();
afterAll(outside.close);
const services = servicesOn(outside, { album: 'Tide Tables', thumbnail: await picture('250x250') });
const { stack, site, signedIn } = await startWebWorld({ ...services.environment, TAPELOFT_PROVIDER_SECONDS: '12' });
const bytes = await recording('mp3', { seconds: 4 });
const jellyfin = jellyfinOn(
  site,
  ['Low Tide', 'Spring Tide Blues'].map((title) => ({
    title,
    artist: 'Harbour',
    album: 'Tide Tables',
    seconds: 4,
    bytes,
  })),
);
const { admin } = stack;

it('adds a provider, plays and keeps its song, and reviews a playlist from elsewhere', async (context) => {
  const { page, go, button, link, see, hear, choose, enter, flaws } = await signedIn(context, admin);
  await go('/settings/providers');
  await button('New provider').click();
  await page.getByLabel('Kind').last().selectOption('jellyfin');
  for (const [name, text] of Object.entries({ name: 'Friend', addresses: jellyfin.url, ...login }))
    await page.locator(`dialog [name=${name}]`).fill(text);
  await button('Save').click();
  await button('Try Friend earlier').waitFor();
  expect(await flaws()).toEqual([]);

  await go('/search?q=tide');
  await link(/Tide Tables/).click();
  await button('Keep in my library').waitFor();
  await button(/^Play Low Tide/).click();
  await hear('Low Tide');
  await button('Pause').click();
  await choose('More for Low Tide', 'Keep in my library');
  await until(async () => (await admin.items()).length === 1);

  await go('/matching');
  await page.getByLabel('A Spotify link').fill('Harbour - Spring Tide\nHarbour - Low Tide');
  await enter('Name', 'Shore');
  await button('1 to review').click();
  await button('Take Spring Tide Blues').waitFor();
  expect(await flaws()).toEqual([]);
  await button('Take Spring Tide Blues').click();
  await button('2 matched').waitFor();
  await link('Open the playlist').click();
  await see('2 tracks');
});

it('switches services on, chooses a cover, links a scrobbler and shows a worker at home, on a phone', async (context) => {
  const { page, go, button, see, choose, enter, flaws } = await signedIn(context, admin, sizes.phone);
  await go('/admin/services');
  for (const name of ['Deezer', 'ListenBrainz', 'Discogs']) await page.getByRole('switch', { name }).click();
  await enter('Personal access token', credentials.secret);
  await button('Credentials for Discogs').waitFor();
  expect(await flaws()).toEqual([]);

  await go(`/album/${(await admin.list('/api/albums'))[0].id}`);
  await choose('More for this album', 'Find a cover');
  await button(/Discogs/).click();
  await go('/settings/scrobbling');
  await until(async () => (await admin.items()).some(({ hasCover }) => hasCover));
  await button('Link ListenBrainz').click();
  await enter('User token', 'user-token');
  await see('Linked to listener');

  await go('/settings/worker');
  await button('New worker').click();
  const [, token] = /TAPELOFT_TOKEN=(\w+)/.exec(await page.getByLabel('Run this at home').first().inputValue());
  await clientFor(stack, token).post('/api/errands', { name: 'attic', version: '1.0.0' });
  await see('Online');
  await enter('Sites', 'www.YouTube.com');
  await until(async () => (await admin.get('/api/workers')).sites[0] === 'youtube.com');
  expect(await flaws()).toEqual([]);
});
