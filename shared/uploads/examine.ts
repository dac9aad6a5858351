import { parseFile } from 'music-metadata';
import { Failure } from '../jobs/failure.ts';
import { mendAsfHeader } from '../media/mend.ts';
import { storedFormatOf } from '../media/plan.ts';
import { probe } from '../media/probe.ts';
import { quickProbe } from '../media/quick-probe.ts';
import { fileTagsOf, readTags } from '../media/read-tags.ts';
import { isCutShort } from '../media/truncation.ts';
import { recordingFacts } from '../media/verify.ts';

/**
 * Reads an uploaded file's headers and tags. Decoding all of it would make an import many times as long, so
 * that is left to the analysis. `path` ends in the extension that the file came with.
 */
export async function examine(path: string, signal: AbortSignal, log: (line: string) => void) {
  const metadata = await parseFile(path, { duration: true, includeChapters: true }).catch(() => undefined);
  const quick = metadata && quickProbe(metadata);
  const probed =
    quick ?? (await probe(path, signal)) ?? ((await mendAsfHeader(path)) ? await probe(path, signal) : undefined);
  if (!probed?.audio || !probed.duration) throw new Failure('corrupt', 'It cannot be read as audio.');
  if (await isCutShort(path, probed.container)) throw new Failure('corrupt', 'It is cut short.');

  const format = storedFormatOf({ ...probed, audio: probed.audio });
  if (!format)
    throw new Failure(
      'unsupported',
      `It holds ${probed.audio.codec} in ${probed.container}, which players do not take. Convert it first.`,
    );
  const { tags, pictures } = quick ? fileTagsOf(metadata, quick) : await readTags(path, probed, log);
  // ffprobe counts a WMA file's lead-in as part of it, and only guesses the length of bare AAC.
  const duration = (['asf', 'aac'].includes(probed.container) && metadata?.format.duration) || probed.duration;
  return {
    format,
    tags,
    cover: pictures[0],
    chapters: probed.chapters,
    facts: recordingFacts({ ...probed, audio: probed.audio }, duration),
  };
}
