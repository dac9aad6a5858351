// Versions are dates, so they compare as text.
import { runTool } from '../../media/tool.ts';

/** The first release without a known vulnerability. Sites, too, soon stop working with old ones. */
const oldestSound = '2026.07.04';

export async function ytDlpVersion(signal: AbortSignal): Promise<string> {
  return (await runTool('yt-dlp', ['--ignore-config', '--version'], { signal })).stdout.toString().trim();
}

export const ageWarning = (version: string) =>
  version < oldestSound
    ? `yt-dlp ${version} is old: many sites need ${oldestSound} or later. "tapeloft update-yt-dlp" installs a newer one.`
    : undefined;

/** An old release exits on a flag that it does not know. */
export const flagsKnownTo = (version: string) => [
  ...(version >= '2025.03.21' ? ['--no-plugin-dirs'] : []),
  ...(version >= '2025.11.12' ? ['--no-remote-components', '--js-runtimes', `node:${process.execPath}`] : []),
];

/** Before this it sent a stream's cookies to every host that the stream named (CVE-2023-35934). */
export const keepsCookiesToTheirSite = (version: string) => version >= '2023.07.06';
