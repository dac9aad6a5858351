// What comes with a recording: pictures, subtitles and other small files.
import { messageOf } from '../faults.ts';
import { gather } from '../gather.ts';
import type { Attempt } from '../jobs/attempt.ts';
import { convertSubtitles } from '../media/subtitles.ts';
import { download } from '../outbound/download.ts';
import type { SourceContext, Subtitle } from '../sources/source.ts';
import { shelves } from '../storage/layout.ts';

const maxCoverBytes = 20e6;
const maxSubtitleBytes = 10e6;
const maxPictureTries = 5;

export interface Sidecar {
  /** What follows the recording's name, such as `en.vtt`. */
  suffix: string;
  mimeType: string;
  data: Uint8Array;
}

/** An attempt's lease is its own, so no key is written twice. */
export const mediaKey = ({ job }: Attempt, suffix: string) => `${shelves.media}${job.lease}.${suffix}`;

export const placeSidecar = ({ suffix, mimeType, data }: Sidecar, stem: string, attempt: Attempt) => ({
  file: { path: `${stem}.${suffix}`, objectKey: mediaKey(attempt, suffix), size: data.length, mimeType },
  data,
});

export const vttFile = (language: string, text: string): Sidecar => ({
  suffix: `${language}.vtt`,
  mimeType: 'text/vtt; charset=utf-8',
  data: Buffer.from(text),
});

/** What `fit` makes of the first picture, given as bytes or by its URL, that can be had and read. */
export async function firstPicture<Fitted>(
  candidates: (Uint8Array | string | undefined)[],
  context: SourceContext,
  fit: (data: Uint8Array) => Promise<Fitted>,
): Promise<Fitted | undefined> {
  for (const candidate of [...new Set(candidates)].filter((each) => each !== undefined).slice(0, maxPictureTries)) {
    const picture = await optional('A cover', context, async () =>
      fit(typeof candidate === 'string' ? await fetchSmall(candidate, maxCoverBytes, context) : candidate),
    );
    if (picture) return picture;
  }
  return undefined;
}

/** `en` also finds `en-GB`. */
export const inLanguage = (subtitles: Subtitle[], wish: string) =>
  subtitles.find(({ language }) => `${language}-`.toLowerCase().startsWith(`${wish.toLowerCase()}-`));

export const readSubtitle = ({ url, language }: Subtitle, as: 'webvtt' | 'lrc', context: SourceContext) =>
  optional(`The subtitle file in ${language}`, context, async () =>
    convertSubtitles(await fetchSmall(url, maxSubtitleBytes, context), as, context.signal),
  );

export const fetchSmall = async (url: string, maxBytes: number, context: SourceContext) =>
  gather((await download(context.guard, new URL(url), context)).chunks, maxBytes, 'It');

/** An extra that fails is logged and left out. It never costs the recording. */
export async function optional<T>(
  what: string,
  { signal, log }: SourceContext,
  get: () => Promise<T>,
): Promise<T | undefined> {
  try {
    return await get();
  } catch (error) {
    signal.throwIfAborted();
    log(`${what} is left out: ${messageOf(error)}`);
    return undefined;
  }
}
