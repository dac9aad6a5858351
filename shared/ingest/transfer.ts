import { Failure } from '../jobs/failure.ts';
import type { Decoded } from '../media/conversion.ts';
import { convert } from '../media/convert.ts';
import { type Span, shifted } from '../media/cuts.ts';
import { type Plan, planFor } from '../media/plan.ts';
import { type Probe, probe } from '../media/probe.ts';
import { boundedChapters, type Chapter } from '../media/tags.ts';
import { verifySource } from '../media/verify.ts';
import { GrowingFile } from '../storage/growing-file.ts';
import { hashWhileGrowing } from '../storage/untouched.ts';
import { type Arrival, canBePiped, identify, receive, roughDuration } from './arrival.ts';
import type { Ingest } from './ingest.ts';

const maxHours = 100;
const longTrackSeconds = 15 * 60;

export interface Converted {
  plan: Plan;
  source: { path: string; probed: Probe };
  resultPath: string;
  chapters: Chapter[];
  cuts: Span[];
  decoded: Decoded;
}

/** Starts the download and, as soon as its first bytes say what is to be done, ffmpeg behind it. */
export async function startTransfer(
  { media, context, attempt, workplace, recipe }: Ingest,
  maxBytes: number,
  reserve: (bytes: number) => Promise<void>,
) {
  const { signal, log } = attempt;
  const arrivals: Arrival[] = [];
  let isConverting = false;
  function reportBytes() {
    const sum = (bytesOf: (arrival: Arrival) => number) =>
      arrivals.reduce((bytes, arrival) => bytes + bytesOf(arrival), 0);
    const progress = { done: sum(({ received }) => received()), total: sum(({ size }) => size ?? 0) };
    if (!isConverting) attempt.report('fetching', { ...progress, unit: 'bytes' });
  }

  const limits = { attempt, workplace, maxBytes, maxRate: context.wishes.bytesPerSecond };
  const sound = await receive(media.audio, 'audio', limits, reportBytes);
  const picture = media.video && (await receive(media.video, 'video', limits, reportBytes));
  arrivals.push(sound, ...(picture ? [picture] : []));

  const identified = await identify(sound, media.claimsToBeMedia, signal);
  const { probed } = identified;
  const { audio } = probed;
  if (!audio) throw new Failure('unsupported', 'The file has no sound.');
  await picture?.file.finished;
  const video = picture ? (await identify(picture, true, signal)).probed.video : probed.video;

  const takesChapters = probed.chapters.length === 0 && media.chapters.length > 0;
  const length = media.duration ?? roughDuration(identified, sound.size) ?? 0;
  if (length > maxHours * 3600) throw new Failure('too_large', `The recording is over ${maxHours} hours long.`);
  const ownChapters = takesChapters ? media.chapters : probed.chapters;
  const { cuts, ...edited } = recipe.edit?.(ownChapters, length) ?? { chapters: ownChapters, cuts: [] };
  const chapters = boundedChapters(edited.chapters);
  const needsRewrap = media.isSiteStream || takesChapters || recipe.edit !== undefined;
  const plan = planFor({ ...probed, audio }, video, { ...context.wishes, needsRewrap, cuts });
  const duration = shifted(length, cuts);
  if (length > 0 && duration < 1 && cuts.length > 0) throw new Failure('unsupported', 'The cuts leave nothing of it.');
  workplace.ensureRoom({ seconds: duration / plan.speed });
  // The children of one job run side by side already, and on one machine they share its cores.
  const cores = attempt.job.parent && duration < longTrackSeconds ? 1 : workplace.cores;
  // Only a file that is kept tells its size beforehand. Any other needs some room to begin, and more as it grows.
  const reserved = (plan.action === 'keep' && sound.size) || 1;
  await reserve(reserved);
  log(describe(plan, audio.codec));

  const resultPath = plan.action === 'keep' ? sound.file.path : workplace.pathOf(`result.${plan.format.extension}`);
  async function run(audio: NonNullable<Probe['audio']>): Promise<Converted> {
    if (!canBePiped(probed, sound.size)) await sound.file.finished;
    function onProgress(done: number) {
      isConverting = true;
      attempt.report('converting', { done, total: duration, unit: 'seconds' });
    }
    if (plan.action !== 'keep') onProgress(0);
    const decoded = await convert({
      plan,
      chapters,
      duration,
      signal,
      log,
      onProgress,
      outputPath: resultPath,
      audio: { ...audio, file: sound.file },
      cores,
      video: video && { file: (picture ?? sound).file, index: video.index },
    });
    // FLAC says all of itself at its start.
    const isKnown = identified.isWhole || (probed.container === 'flac' && probed.duration && !probed.isDurationGuessed);
    const whole = (!isKnown && (await probe(sound.file.path, signal))) || probed;
    const afterCuts = (seconds?: number) => seconds && shifted(seconds, cuts);
    const promised = { ...whole, duration: afterCuts(whole.duration) };
    await verifySource(sound.file.path, promised, decoded, afterCuts(media.duration));
    return { plan, source: { path: sound.file.path, probed: whole }, resultPath, chapters, cuts, decoded };
  }

  const converted = run(audio);
  // A file whose header had to be mended is whole by now, and is hashed as it stands.
  const untouchedHash = plan.action === 'keep' ? hashWhileGrowing(sound.file) : undefined;
  return { plan, converted, reserved, untouchedHash, result: new GrowingFile(resultPath, converted) };
}

function describe({ action, codec, format, audioArgs }: Plan, sourceCodec: string): string {
  if (action === 'keep') return `Keeping the ${sourceCodec} file as it is`;
  if (audioArgs.includes('copy')) return `Copying the ${sourceCodec} stream into ${format.extension}`;
  return `Encoding ${sourceCodec} to ${codec}`;
}
