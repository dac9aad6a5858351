// Installs ffmpeg and yt-dlp where they are missing, by the first way that works. It never asks for sudo.
import { spawnSync } from 'node:child_process';
import { accessSync, chmodSync, constants, mkdirSync, rmSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, dirname, join } from 'node:path';
import { installYtDlp } from '../infra/local/install-yt-dlp.ts';
import { pathWithTools } from '../infra/local/tools.ts';
import { toolsFolder } from '../infra/project.ts';
import pinnedYtDlp from '../infra/yt-dlp-release.json' with { type: 'json' };
import { messageOf } from '../shared/faults.ts';

function isInstalled(tool: string): boolean {
  return pathWithTools()
    .split(delimiter)
    .some((folder) => {
      try {
        accessSync(join(folder, tool), constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

function run(command: string, ...args: string[]) {
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  const { status, stderr } = spawnSync(command, args, { env, encoding: 'utf8', stdio: ['ignore', 'ignore', 'pipe'] });
  if (status !== 0) throw new Error(`${command} ${args[0]} failed: ${stderr?.trim().split('\n').at(-1)}`);
}

const hasApt = process.getuid?.() === 0 && isInstalled('apt-get');

function fromSystem(name: string) {
  if (hasApt) {
    run('apt-get', 'update');
    run('apt-get', 'install', '--yes', '--no-install-recommends', name);
  } else if (isInstalled('brew')) {
    run('brew', 'install', name);
  }
}

/** Years older than a system's, so it is the last resort. */
function ffmpegFromNpm() {
  const prefix = dirname(toolsFolder);
  mkdirSync(toolsFolder, { recursive: true });
  run(
    'npm',
    'install',
    '--prefix',
    prefix,
    '--ignore-scripts',
    '@ffmpeg-installer/ffmpeg@1.1.0',
    '@ffprobe-installer/ffprobe@2.1.2',
  );
  for (const tool of ['ffmpeg', 'ffprobe']) {
    const { path } = createRequire(`${prefix}/`)(`@${tool}-installer/${tool}`);
    chmodSync(path, 0o755);
    rmSync(join(toolsFolder, tool), { force: true });
    symlinkSync(path, join(toolsFolder, tool));
  }
}

async function install(tools: string[], ways: (() => unknown)[]) {
  const isDone = () => tools.every(isInstalled);
  if (!isDone()) console.error(`Installing ${tools[0]}...`);
  for (const way of ways) {
    try {
      if (!isDone()) await way();
    } catch (error) {
      console.error(`  ${messageOf(error)}`);
    }
  }
  if (!isDone()) console.error(`${tools[0]} could not be installed. Install it with your package manager.`);
}

await install(['ffmpeg', 'ffprobe'], [() => fromSystem('ffmpeg'), ffmpegFromNpm]);
// A distribution's yt-dlp is usually too old for the big sites, so here the system comes second.
await install(['yt-dlp'], [() => installYtDlp(pinnedYtDlp), () => fromSystem('yt-dlp')]);

// A browser, readers to hold our feeds against, and a server to be a provider. Without one of the latter, its test is skipped.
if (process.argv.includes('--for-tests') && hasApt) {
  const wanted = ['libxml2-utils', 'python3-podcastparser', 'supysonic', 'chromium'];
  const isThere = (name: string) => spawnSync('dpkg', ['--status', name]).status === 0;
  try {
    for (const name of wanted) if (!isThere(name)) fromSystem(name);
  } catch (error) {
    console.error(messageOf(error));
  }
}
