// The tools that jobs run on this machine.
import { execFile } from 'node:child_process';
import { delimiter } from 'node:path';
import { promisify } from 'node:util';
import { ageWarning } from '../../shared/sources/yt-dlp/version.ts';
import { toolsFolder } from '../project.ts';
import { rememberedAnswer } from './tool-answers.ts';

export interface Check {
  name: string;
  level: 'ok' | 'warning' | 'problem';
  detail: string;
}

/** What the project installed for itself goes before the system's. */
export const pathWithTools = () => [toolsFolder, process.env.PATH].join(delimiter);

type Ask = (tool: string, ...args: string[]) => Promise<string | undefined>;

const printed: Ask = async (tool, ...args) => {
  const options = { env: { ...process.env, PATH: pathWithTools() }, timeout: 30_000 };
  return (await promisify(execFile)(tool, args, options).catch(() => undefined))?.stdout.trim();
};

export const checkTools = (ask = printed) => Promise.all([checkFfmpeg(ask), checkFfprobe(ask), checkYtDlp(ask)]);

/** For a server's start, which would otherwise spend a second of Python on a version number. */
export const checkToolsQuickly = () =>
  checkTools((tool, ...args) => rememberedAnswer(tool, pathWithTools(), () => printed(tool, ...args)));

const absent = (name: string, help: string): Check => ({
  name,
  level: 'problem',
  detail: `${name} is not installed. ${help}`,
});
const ffmpegHelp = 'Install ffmpeg with your package manager.';
const versionIn = (banner: string) => /version (\S+)/.exec(banner)?.[1] ?? 'unknown';

async function checkFfmpeg(ask: Ask): Promise<Check> {
  const banner = await ask('ffmpeg', '-version');
  if (!banner) return absent('ffmpeg', ffmpegHelp);
  const lacking = ['libmp3lame', 'libopus', 'libx264'].filter((encoder) => !banner.includes(`--enable-${encoder}`));
  if (lacking.length === 0) return { name: 'ffmpeg', level: 'ok', detail: versionIn(banner) };
  return {
    name: 'ffmpeg',
    level: 'warning',
    detail: `This ffmpeg lacks ${lacking.join(' and ')}, so some formats will fail. Install a full build.`,
  };
}

async function checkFfprobe(ask: Ask): Promise<Check> {
  const banner = await ask('ffprobe', '-version');
  return banner ? { name: 'ffprobe', level: 'ok', detail: versionIn(banner) } : absent('ffprobe', ffmpegHelp);
}

export async function checkYtDlp(ask = printed): Promise<Check> {
  const version = await ask('yt-dlp', '--ignore-config', '--version');
  if (!version) return absent('yt-dlp', 'Only direct links work until "tapeloft update-yt-dlp" has installed it.');
  const warning = ageWarning(version);
  return { name: 'yt-dlp', level: warning ? 'warning' : 'ok', detail: warning ?? version };
}
