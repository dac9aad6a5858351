// Edits the cues of WebVTT, and leaves what they say alone.
import { secondsOnClock } from '../clients/clock.ts';
import { type Span, shifted } from './cuts.ts';

const stamp = String.raw`(?:\d{1,4}:)?\d\d:\d\d[.,]\d{3}`;
/** A cue ends at an empty line. YouTube's begin with a line that is only a space. */
const cue = new RegExp(`^(${stamp})[ \\t]+-->[ \\t]+(${stamp}).*\\n((?:(?!.*-->).+(?:\\n|$))*)`, 'gm');
/** The times of single words, which the cuts would make wrong, and the classes that go with them. */
const karaoke = new RegExp(`<${stamp}>|</?c(\\.[\\w.-]+)?>`, 'g');

const stampOf = (seconds: number) =>
  String(Math.floor(seconds / 3600)).padStart(2, '0') +
  new Date(Math.round(seconds * 1000)).toISOString().slice(13, 23);

/**
 * Moves the cues with the cuts, and drops those that fall into one. Automatic captions roll: each cue repeats the line
 * before it, which a transcript would show twice.
 */
export function editCues(vtt: string, { cuts, isRolling }: { cuts: Span[]; isRolling?: boolean }): string {
  let said: string | undefined;
  const cues = [...vtt.matchAll(cue)].flatMap(([, from = '', to = '', text = '']) => {
    const all = text
      .replace(karaoke, '')
      .split('\n')
      .map((line) => line.trim())
      .filter(Boolean);
    const lines = isRolling && all[0] === said ? all.slice(1) : all;
    said = all.at(-1) ?? said;
    const [start, end] = [shifted(secondsOnClock(from), cuts), shifted(secondsOnClock(to), cuts)];
    return end > start && lines.length > 0 ? [[`${stampOf(start)} --> ${stampOf(end)}`, ...lines].join('\n')] : [];
  });
  return `${['WEBVTT', ...cues].join('\n\n')}\n`;
}
