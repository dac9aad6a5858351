import { type FetchDeps, runFetch } from '../ingest/fetch.ts';
import { runRemove } from '../library/remove.ts';
import { type ArchiveDeps, runArchive } from '../library/run-archive.ts';
import type { Work } from './job.ts';
import type { Runner } from './runner.ts';

export type RunnerDeps = FetchDeps & ArchiveDeps;

/** A batch has no runner: it is a parent from its first moment, and only follows its children. */
export type RunnableKind = Exclude<Work['kind'], 'batch'>;

const runners: { [Kind in RunnableKind]: Runner<RunnerDeps, Kind> } = {
  fetch: runFetch,
  archive: runArchive,
  remove: runRemove,
};

export const runnerFor = <Kind extends RunnableKind>(kind: Kind): Runner<RunnerDeps, Kind> => runners[kind];
