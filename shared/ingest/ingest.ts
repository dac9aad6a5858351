import type { Attempt } from '../jobs/attempt.ts';
import type { Jobs } from '../jobs/store.ts';
import type { Workplace } from '../jobs/workplace.ts';
import { type Item, type ItemDraft, itemIdFor, living } from '../library/item.ts';
import type { Items } from '../library/items.ts';
import { pathFor } from '../library/naming.ts';
import { discardDraft } from '../library/publish.ts';
import { bounded } from '../media/tags.ts';
import { verifyResult } from '../media/verify.ts';
import type { Settings } from '../settings.ts';
import { type Link, withoutPassword } from '../sources/link.ts';
import type { Media, SourceContext } from '../sources/source.ts';
import type { Bucket } from '../storage/bucket.ts';
import { uploadWhileGrowing } from '../storage/growing-upload.ts';
import { shelves } from '../storage/layout.ts';
import { label } from './label.ts';
import { startTransfer } from './transfer.ts';

export type IngestDeps = { jobs: Jobs; items: Items; bucket: Bucket; settings: Settings };

export interface Ingest {
  link: Link;
  media: Media;
  context: SourceContext;
  attempt: Attempt;
  workplace: Workplace;
}

/**
 * fetch → convert → label → verify → store. Fetching, converting and uploading overlap; the object becomes
 * visible only once the result has been verified. Returns a committed draft, or the item of a job that was faster.
 */
export async function ingest(deps: IngestDeps, work: Ingest): Promise<ItemDraft | Item> {
  const { link, media, context, attempt } = work;
  const { signal } = attempt;
  const owner = { id: attempt.job.ownerId };
  const keyFor = (suffix: string) => `${shelves.media}${attempt.job.lease}.${suffix}`;

  attempt.retitle(media.tags.title ?? media.name);
  const transfer = await startTransfer(work, deps.settings.maxDownloadBytes);
  const { extension, mimeType } = transfer.plan.format;
  const target = { objectKey: keyFor(extension), mimeType };
  const upload = uploadWhileGrowing(deps.bucket, target, transfer.result, signal);
  try {
    const converted = await transfer.converted;
    const labelled = await label(work, converted);
    attempt.retitle(labelled.tags.title ?? media.name);
    attempt.report('storing');
    const verified = await verifyResult(transfer.result.path, transfer.plan, converted.decoded, signal);

    const id = itemIdFor(owner, media.key);
    const row = await deps.items.findRow(owner, id);
    const held = context.options.overwrite ? undefined : living(row);
    if (held) return held;

    const tags = bounded(labelled.tags);
    const stem = pathFor(deps.settings.namingTemplate, { tags, playlist: link.playlist });
    const sidecars = labelled.sidecars.map(({ suffix, mimeType, data }) => ({
      file: { path: `${stem}.${suffix}`, objectKey: keyFor(suffix), size: data.length, mimeType },
      data,
    }));
    const draft: ItemDraft = {
      ...target,
      ...verified,
      id,
      tags,
      replaces: row?.revision ?? 0,
      path: `${stem}.${extension}`,
      size: await transfer.result.grownTo(0),
      sourceUrl: withoutPassword(link.url),
      chapters: converted.chapters,
      hasCover: labelled.hasCover,
      sidecars: sidecars.map(({ file }) => file),
    };
    await store(deps, attempt, draft, async () => {
      for (const { file, data } of sidecars) await deps.bucket.put(file, data, signal);
      await upload.finish();
    });
    return draft;
  } catch (error) {
    // The download or ffmpeg may still be writing, and the upload waits for them.
    await attempt.stop(error);
    throw error;
  } finally {
    await upload.abandon();
  }
}

/**
 * Names the objects in the job before they exist, so that whoever ends this attempt can delete them, and
 * commits once they are whole. A cancel either comes before the commit, and no item appears, or not at all.
 */
async function store(deps: IngestDeps, attempt: Attempt, item: ItemDraft, putObjects: () => Promise<void>) {
  await attempt.save((job) => ({ ...job, draft: { item, isCommitted: false } }));
  try {
    await putObjects();
    await attempt.save((job) => ({ ...job, draft: { item, isCommitted: true } }));
  } catch (error) {
    // Whoever took the job away may have deleted the objects before our last byte arrived. But a commit whose
    // answer was lost stands, and then the draft is still in the job, or has become an item.
    const isInJob = (await deps.jobs.find(attempt.job))?.draft?.item.objectKey === item.objectKey;
    if (!isInJob) await discardDraft(deps, { id: attempt.job.ownerId }, item);
    throw error;
  }
}
