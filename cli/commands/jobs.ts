import { type Command, Option } from 'commander';
import { JobStatus, type JobView } from '../../events/job.ts';
import { type Client, connect, readList } from '../client.ts';
import { followAndReport, labelOf, verdictOf } from '../follow.ts';
import { columns, show, wantsJson, wholeNumber } from '../output.ts';
import { formatProgress } from '../progress-bar.ts';

interface ListOptions {
  status?: JobStatus;
  limit: number;
  follow?: boolean;
  delete?: boolean;
}

export function jobCommands(program: Command) {
  program
    .command('jobs')
    .description('list your jobs, or show one with its log and children')
    .argument('[id]')
    .addOption(new Option('--status <status>', 'only these').choices(JobStatus.options))
    .option('--limit <number>', 'how many to list', wholeNumber, 50)
    .option('--follow', 'follow the job to its end')
    .option('--delete', 'stop and forget the job; its items stay')
    .action(jobs);

  program
    .command('cancel')
    .description('stop a job and its children')
    .argument('<id>')
    .action(async (id: string, _options, command: Command) => {
      const job = await (await connect()).call('POST /api/jobs/{id}/cancel', { params: { id } });
      show(command, job, job.status === 'cancelled' ? verdictOf(job) : `Too late: the job is ${job.status}.`);
    });

  program
    .command('retry')
    .description('run again what failed or was cancelled, and follow the job')
    .argument('<id>')
    .action(async (id: string, _options, command: Command) => {
      const client = await connect();
      await followAndReport(client, await client.call('POST /api/jobs/{id}/retry', { params: { id } }), command);
    });
}

async function jobs(id: string | undefined, options: ListOptions, command: Command) {
  const client = await connect();
  if (!id) {
    if (options.follow || options.delete) throw new Error('Name the job: "tapeloft jobs" lists the ids.');
    const list = await listJobs(client, options);
    return show(command, list, tableOf(list.items) || 'No jobs.');
  }

  const job = await client.call('GET /api/jobs/{id}', { params: { id } });
  if (options.follow) return followAndReport(client, job, command);
  if (options.delete) {
    await client.call('DELETE /api/jobs/{id}', { params: { id } });
    return show(command, { id, deleted: true }, `Deleted job ${id}`);
  }
  const children = wantsJson(command) ? [] : (await listJobs(client, options, id)).items;
  const facts = [formatProgress(job.progress), job.worker && `attempt ${job.attempt} on ${job.worker}`].filter(Boolean);
  show(
    command,
    job,
    [verdictOf(job), facts.join(', '), job.output.join('\n'), tableOf(children)].filter(Boolean).join('\n\n'),
  );
}

const listJobs = (client: Client, { status, limit }: ListOptions, parentId?: string) =>
  readList((paging) => client.call('GET /api/jobs', { query: { ...paging, status, parentId } }), limit);

const tableOf = (jobs: JobView[]) =>
  columns(jobs.map((job) => [job.id, job.status, job.reason ?? formatProgress(job.progress), labelOf(job)]));
