// npm run screenshots               makes the README's pictures
// npm run screenshots -- FOLDER     also puts every screen there, at both sizes and in both themes
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathWithTools } from '../infra/local/tools.ts';
import { projectRoot } from '../infra/project.ts';
import { openDevice, sizes, startBrowser } from './support/browser.ts';
import { newFolder } from './support/folders.ts';
import { fillAccounts, fillShowcase, screensOf } from './support/showcase.ts';
import { startSite } from './support/site.ts';
import { startStack } from './support/stack.ts';

const [folder] = process.argv.slice(2);
const inReadme = ['desktop-dark-home', 'desktop-dark-player-2002'];
Object.assign(process.env, { TEST_FOLDER: newFolder(), PATH: pathWithTools(), AWS_EC2_METADATA_DISABLED: 'true' });

const site = await startSite();
const stack = await startStack({ TAPELOFT_ALLOW_HOSTS: site.host }, { isTraced: false });
const browser = await startBrowser();
try {
  const showcase = await fillShowcase(stack.admin, site);
  const screens = screensOf(showcase, await fillAccounts(stack, site, showcase));
  for (const size of folder ? Object.keys(sizes) : ['desktop']) {
    const device = await openDevice(browser, stack, { ...sizes[size], colorScheme: 'dark' });
    async function shoot(screen) {
      await device.settle();
      await sleep(600);
      for (const colorScheme of ['light', 'dark']) {
        await device.page.emulateMedia({ colorScheme });
        const name = `${size}-${colorScheme}-${screen}`;
        if (folder) await device.page.screenshot({ path: join(folder, `${name}.png`) });
        if (inReadme.includes(name))
          await device.page.screenshot({ path: join(projectRoot, 'docs', 'pictures', `${screen}.jpg`), quality: 85 });
      }
    }
    await shoot('sign-in');
    await device.signIn(stack.admin);
    for (const [screen, open] of Object.entries(screens)) {
      await open(device);
      await shoot(screen);
    }
    for (const error of device.errors) console.error(error);
    await device.context.close();
  }
} finally {
  await browser.close();
  await stack.stop();
  site.close();
  rmSync(process.env.TEST_FOLDER, { recursive: true, force: true });
}
