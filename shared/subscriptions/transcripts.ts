import { inLanguage, readSubtitle, vttFile } from '../ingest/extras.ts';
import type { Span } from '../media/cuts.ts';
import { editCues } from '../media/vtt.ts';
import type { Subtitle } from '../sources/source.ts';
import type { Making } from './recipe.ts';
import { transcriptLanguagesOf } from './wishes.ts';

/** One WebVTT file for each language. Without a wish, a podcast's own transcripts are passed on. */
export async function transcriptsOf({ subscription: { rules }, episode, media, visit }: Making, cuts: Span[]) {
  const published = episode.transcripts ?? [];
  const offered: Subtitle[] = [...published, ...media.subtitles];
  const languages = transcriptLanguagesOf(rules) ?? published.map(({ language }) => language);
  const files = [];

  async function fileIn(language: string) {
    for (const source of rules.transcriptSources ?? (['creator', 'auto'] as const)) {
      const isRolling = source === 'auto';
      const subtitle = inLanguage(
        offered.filter(({ isAutomatic = false }) => isAutomatic === isRolling),
        language,
      );
      const text = subtitle && (await readSubtitle(subtitle, 'webvtt', visit));
      if (text?.includes('-->')) return { ...vttFile(language, editCues(text, { cuts, isRolling })), source };
    }
    return void visit.log(`There is no transcript in ${language}`);
  }

  for (const language of new Set(languages.map((code) => code.toLowerCase()))) {
    const file = await fileIn(language);
    if (file) files.push(file);
  }
  return files;
}
