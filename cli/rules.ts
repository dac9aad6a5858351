// The flags that set a subscription's rules. Each is named after its rule.

import { type Command, InvalidArgumentError, Option } from 'commander';
import parseSpan from 'parse-duration';
import type { z } from 'zod';
import type { Routes } from '../functions/api/routes.ts';
import type { Client } from './client.ts';
import { named } from './ids.ts';
import { byteCount, wholeNumber } from './output.ts';

export type Rules = Omit<z.input<Routes['POST /api/subscriptions']['body']>, 'url' | 'playlistId' | 'folder' | 'name'>;
export type RuleFlags = Rules & { account?: string };

function seconds(text: string): number {
  const span = /^\d/.test(text) ? parseSpan(text, 's') : null;
  if (span === null) throw new InvalidArgumentError('It must be a length of time such as 90s, 20m, 6h or 3d.');
  return Math.round(span);
}

function yesOrNo(text: string): boolean {
  if (!/^(yes|no|true|false)$/i.test(text)) throw new InvalidArgumentError('It must be yes or no.');
  return /^[yt]/i.test(text);
}

const list = (text: string) =>
  text
    .split(',')
    .map((entry) => entry.trim())
    .filter(Boolean);

type Flag = [flags: string, description: string, parse?: (text: string) => unknown];

export const qualityFlags: Flag[] = [
  ['-f, --format <format>', 'audio (the default), video, original, mp3, m4a, opus, flac or mp4'],
  ['-b, --bitrate <kbit/s>', 'the most for the sound', (text) => wholeNumber(text.replace(/k$/i, ''))],
  ['--max-height <lines>', 'the most for video, such as 720', (text) => wholeNumber(text.replace(/p$/i, ''))],
];

export const ruleFlags: Flag[] = [
  ['--schedule <cron>', 'such as "0 3 * * *", @daily or manual (default: every six hours)'],
  ['--time-zone <zone>', "for the schedule and --since (default: this machine's)"],
  ...qualityFlags,
  ['--audio-language <code>', 'take a dub in the place of the original sound'],
  ['--account <name>', 'the source account to use'],
  ['--download <which>', 'all, or picked: list everything and download what you ask for'],
  ['--since <day>', 'leave out older episodes, such as 2024-05-17'],
  ['--delay <time>', 'wait after publication, such as 24h', seconds],
  ['--title-matches <pattern>', 'take only these titles'],
  ['--title-excludes <pattern>', 'leave out these titles'],
  ['--min-duration <time>', 'such as 5m', seconds],
  ['--max-duration <time>', 'such as 2h', seconds],
  ['--shorts <yes|no>', "whether to take YouTube's Shorts", yesOrNo],
  ['--keep-last <number>', 'keep this many episodes', wholeNumber],
  ['--keep-days <number>', 'keep episodes for this long', wholeNumber],
  ['--keep-bytes <size>', 'keep this much, such as 5GB', byteCount],
  ['--keep-after-listening <time>', 'delete an episode this long after you have heard it', seconds],
  ['--max-errors <number>', 'how many refreshes try an episode whose fault may pass', wholeNumber],
  ['--transcript-languages <codes>', 'such as en,de', list],
  ['--transcript-sources <order>', 'creator, auto or both, in the order of your liking', list],
  ['--mark-segments <categories>', "SponsorBlock's, to mark as chapters", list],
  ['--cut-segments <categories>', "SponsorBlock's, to cut out, such as sponsor,selfpromo", list],
  ['--yt-dlp-args <options>', 'further options for yt-dlp, from its allow-list'],
  ['--title <text>', "the feed's title"],
  ['--subtitle <text>', 'its subtitle'],
  ['--description <text>', 'its description'],
  ['--language <code>', 'its language'],
  ['--author <name>', 'its author'],
  ['--email <address>', "its owner's address"],
  ['--image-url <url>', 'its artwork'],
  ['--type <type>', 'episodic or serial'],
  ['--explicit <yes|no>', 'whether it is explicit', yesOrNo],
  ['--categories <names>', 'one or two of Apple\'s, such as "Arts > Books,History"', list],
];

export function withFlags(command: Command, flags: Flag[]): Command {
  for (const [names, description, parse] of flags)
    command.addOption(new Option(names, description).argParser(parse ?? String));
  return command;
}

export const ownTimeZone = () => Intl.DateTimeFormat().resolvedOptions().timeZone;

export const findAccount = async (client: Client, wanted: string) =>
  named((await client.call('GET /api/source-accounts', {})).items, wanted, 'source account', ({ name }) => [name]);

export async function rulesIn<Flags extends { account?: string }>(client: Client, { account, ...rules }: Flags) {
  return { ...rules, accountId: account ? (await findAccount(client, account)).id : undefined };
}

/** A patch that takes away what these flags, given without their dashes, have set. */
export const cleared = (flags: string[] = []) =>
  Object.fromEntries(
    flags
      .flatMap(list)
      .map((flag) => [
        flag.replace(/-(\w)/g, (_, letter) => letter.toUpperCase()).replace(/^account$/, 'accountId'),
        null,
      ]),
  );
