import { runErase } from '../admin/run-erase.ts';
import { type AnalyseDeps, runAnalyse } from '../analysis/analyse.ts';
import { runRestore } from '../backup/run-restore.ts';
import { runStoreCatalog } from '../catalog/store-catalog.ts';
import { type FetchDeps, runFetch } from '../ingest/fetch.ts';
import { runMove } from '../library/move.ts';
import { runRemove } from '../library/remove.ts';
import { runRetag } from '../library/retag.ts';
import { type ArchiveDeps, runArchive } from '../library/run-archive.ts';
import { runRecount } from '../quotas/run-recount.ts';
import { type ConvertDeps, runConvert } from '../renditions/convert.ts';
import { runVerify } from '../source-accounts/run-verify.ts';
import { runEpisode } from '../subscriptions/download.ts';
import { runRefresh } from '../subscriptions/refresh.ts';
import { runDescribe } from '../subscriptions/run-describe.ts';
import { runPreview } from '../subscriptions/run-preview.ts';
import { runSend } from '../subscriptions/run-send.ts';
import { runUpkeep } from '../subscriptions/upkeep.ts';
import type { WorkDeps } from '../subscriptions/work.ts';
import type { Table } from '../table/table.ts';
import { runImport } from '../uploads/import.ts';
import type { Work } from './job.ts';
import type { Runner } from './runner.ts';

export type RunnerDeps = FetchDeps & ArchiveDeps & AnalyseDeps & ConvertDeps & WorkDeps & { table: Table };

/** A batch has no runner: it is a parent from its first moment, and only follows its children. */
export type RunnableKind = Exclude<Work['kind'], 'batch'>;

const runners: { [Kind in RunnableKind]: Runner<RunnerDeps, Kind> } = {
  fetch: runFetch,
  archive: runArchive,
  remove: runRemove,
  move: runMove,
  import: runImport,
  retag: runRetag,
  refresh: runRefresh,
  episode: runEpisode,
  send: runSend,
  describe: runDescribe,
  preview: runPreview,
  verify: runVerify,
  recount: runRecount,
  restore: runRestore,
  erase: runErase,
  upkeep: runUpkeep,
  catalog: runStoreCatalog,
  analyse: runAnalyse,
  convert: runConvert,
};

export const runnerFor = <Kind extends RunnableKind>(kind: Kind): Runner<RunnerDeps, Kind> => runners[kind];
