import type { Attempt } from '../jobs/attempt.ts';
import type { Workplace } from '../jobs/workplace.ts';
import { coverIdFor, type Item, type ItemDraft, itemIdFor } from '../library/item.ts';
import { pathFor } from '../library/naming.ts';
import { living } from '../library/revised.ts';
import { bounded } from '../media/tags.ts';
import { verifyResult } from '../media/verify.ts';
import type { Settings } from '../settings.ts';
import { type Link, withoutPassword } from '../sources/link.ts';
import type { Media, SourceContext } from '../sources/source.ts';
import { sha256Of } from '../storage/growing-file.ts';
import { uploadWhileGrowing } from '../storage/growing-upload.ts';
import { shelves } from '../storage/layout.ts';
import { type CommitDeps, commitDraft } from './commit.ts';
import { label } from './label.ts';
import { startTransfer } from './transfer.ts';

export type IngestDeps = CommitDeps & { settings: Settings };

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
    const row = await deps.items.findStored(owner, id);
    const held = context.options.overwrite ? undefined : living<Item>(row);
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
      contentHash: await sha256Of(transfer.result.path),
      coverId: labelled.cover && coverIdFor(owner, labelled.cover.data),
      sidecars: sidecars.map(({ file }) => file),
    };
    await commitDraft(deps, attempt, draft, async () => {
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
