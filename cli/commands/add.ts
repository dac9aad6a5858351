import { type Command, Option } from 'commander';
import type { z } from 'zod';
import type { Routes } from '../../functions/api/routes.ts';
import { connect } from '../client.ts';
import { followAndReport } from '../follow.ts';
import { show, wholeNumber } from '../output.ts';
import { rulesIn } from '../rules.ts';

type FetchOptions = NonNullable<z.input<Routes['POST /api/jobs']['body']>['options']>;
type Options = FetchOptions & { wait: boolean; idempotencyKey?: string; account?: string };

export function addCommand(program: Command) {
  program
    .command('add')
    .description('fetch links into your library, and follow the job')
    .argument('<url...>', 'files, pages, playlists or channels')
    .addOption(
      new Option('-f, --format <format>', 'only mp4 keeps video').choices([
        'original',
        'mp3',
        'm4a',
        'opus',
        'flac',
        'mp4',
      ]),
    )
    .option('-b, --bitrate <kbit/s>', 'for mp3, m4a and opus', (text) => wholeNumber(text.replace(/k$/i, '')))
    .option('--cover-size <pixels>', 'the longest side of the cover', wholeNumber)
    .option('--save-cover', 'save the cover beside the recording')
    .option('--save-lyrics', 'save lyrics beside the recording')
    .option('--subtitles <languages>', 'save subtitles, such as en,de', (list) => list.split(/[, ]+/))
    .option('--max-entries <number>', 'how many entries of a playlist to take', wholeNumber)
    .option('--account <name>', 'the source account whose cookies and proxy to use')
    .option('--overwrite', 'fetch again what is already held')
    .option('--idempotency-key <key>', 'a repeat with the same key returns the first job')
    .option('--no-wait', "print the job's id and return")
    .action(async (urls: string[], { wait, idempotencyKey, ...options }: Options, command: Command) => {
      const client = await connect();
      const headers = { 'idempotency-key': idempotencyKey };
      const job = await client.call('POST /api/jobs', {
        body: { urls, options: await rulesIn(client, options) },
        headers,
      });
      if (wait) await followAndReport(client, job, command);
      else show(command, job, job.id);
    });
}
