import { runErase } from '../admin/run-erase.ts';
import { type AnalyseDeps, runAnalyse } from '../analysis/analyse.ts';
import { runRestore } from '../backup/run-restore.ts';
import { runStoreCatalog } from '../catalog/store-catalog.ts';
import { runCheckup } from '../checkup/checkup.ts';
import type { SendScrobblesDeps } from '../enrichment/send-scrobbles.ts';
import { runScrobble } from '../enrichment/send-scrobbles.ts';
import { type FetchDeps, runFetch } from '../ingest/fetch.ts';
import { runGlance } from '../ingest/glance.ts';
import { runMove } from '../library/move.ts';
import { runRemove } from '../library/remove.ts';
import { runRetag } from '../library/retag.ts';
import { type ArchiveDeps, runArchive } from '../library/run-archive.ts';
import { runCompose } from '../matching/compose.ts';
import { runResync } from '../matching/manage.ts';
import { runEntry } from '../matching/run-entry.ts';
import type { MatchDeps } from '../matching/run-match.ts';
import { runMatch } from '../matching/run-match.ts';
import type { CreatePlaylistDeps } from '../playlists/edit.ts';
import { runEvict } from '../providers/cache.ts';
import type { FetchSongDeps } from '../providers/fetch-song.ts';
import { runProvide } from '../providers/fetch-song.ts';
import { runKeep } from '../providers/keep.ts';
import { runSearch } from '../providers/search.ts';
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

export type RunnerDeps = FetchDeps &
  ArchiveDeps &
  AnalyseDeps &
  ConvertDeps &
  WorkDeps &
  FetchSongDeps &
  CreatePlaylistDeps &
  MatchDeps &
  SendScrobblesDeps & { table: Table };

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
  checkup: runCheckup,
  restore: runRestore,
  erase: runErase,
  keep: runKeep,
  provide: runProvide,
  search: runSearch,
  glance: runGlance,
  evict: runEvict,
  match: runMatch,
  entry: runEntry,
  compose: runCompose,
  resync: runResync,
  scrobble: runScrobble,
  upkeep: runUpkeep,
  catalog: runStoreCatalog,
  analyse: runAnalyse,
  convert: runConvert,
};

export const runnerFor = <Kind extends RunnableKind>(kind: Kind): Runner<RunnerDeps, Kind> => runners[kind];
