import { createWriteStream } from 'node:fs';
import { mkdir, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { Command } from 'commander';
import { parse as parseDisposition } from 'content-disposition';
import type { JobView } from '../events/job.ts';
import type { Client } from './client.ts';
import { follow, verdictOf } from './follow.ts';
import { formatBytes, show, wantsJson } from './output.ts';
import { startProgressBar } from './progress-bar.ts';

const statOf = (path: string) => stat(path).catch(() => undefined);

/** Writes a download under the name that the server gives it. The file appears only once it is whole. */
export async function save(
  response: Response,
  { output = '.', force }: { output?: string; force?: boolean },
  command: Command,
) {
  if (output === '-') return pipeline(response.body ?? [], process.stdout);
  const saved = await saveAsFile(response, output, force, command);
  show(command, saved, `Saved ${saved.path} (${formatBytes(saved.size)})`);
}

async function saveAsFile(response: Response, output: string, force: boolean | undefined, command: Command) {
  const name = basename(
    parseDisposition(response.headers.get('content-disposition') ?? 'attachment').parameters.filename ?? 'download',
  );
  const isFolder = output.endsWith('/') || (await statOf(output))?.isDirectory();
  const path = resolve(isFolder ? join(output, name) : output);
  const existing = await statOf(path);
  if (existing && !(force && existing.isFile())) {
    throw new Error(`${path} is there already. Use --force, or another --output.`);
  }

  const progress = { done: 0, total: Number(response.headers.get('content-length')), unit: 'bytes' as const };
  using bar = startProgressBar({ isSilent: wantsJson(command) || !process.stderr.isTTY });
  async function* counted() {
    for await (const chunk of response.body ?? []) {
      progress.done += chunk.length;
      bar.draw('saving', progress, name);
      yield chunk;
    }
  }
  const partial = `${path}.${process.pid}.part`;
  try {
    await mkdir(dirname(path), { recursive: true });
    await pipeline(counted(), createWriteStream(partial));
    await rename(partial, path);
  } finally {
    await rm(partial, { force: true });
  }
  return { path, size: progress.done };
}

/** Follows the job that packs a ZIP, and opens what it made. */
export async function openArchive(client: Client, start: JobView, command: Command) {
  const job = await follow(client, start, command);
  if (job.status !== 'completed') throw new Error(verdictOf(job));
  return client.open('GET /api/jobs/{id}/download', { params: job });
}
