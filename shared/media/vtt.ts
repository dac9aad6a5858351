// Edits WebVTT as ffmpeg writes it.
import { type Span, shifted } from './cuts.ts';

const timing = /^((?:\d+:)?\d\d:\d\d\.\d{3}) --> ((?:\d+:)?\d\d:\d\d\.\d{3})/;

const secondsOf = (stamp: string) => stamp.split(':').reduce((sum, figure) => sum * 60 + Number(figure), 0);
const stampOf = (seconds: number) =>
  String(Math.floor(seconds / 3600)).padStart(2, '0') +
  new Date(Math.round(seconds * 1000)).toISOString().slice(13, 23);

/**
 * Moves the cues with the cuts, and drops those that fall into one. Automatic captions roll: each cue repeats the line
 * before it, which a transcript would show twice.
 */
export function editCues(vtt: string, { cuts, isRolling }: { cuts: Span[]; isRolling?: boolean }): string {
  let said: string | undefined;
  const cues = vtt.split(/\n\n+/).flatMap((block) => {
    const [first = '', ...rest] = block.split('\n').filter((line) => line.trim());
    const [, from, to] = timing.exec(first) ?? [];
    if (!from || !to) return [];
    const lines = isRolling && rest[0] === said ? rest.slice(1) : rest;
    said = rest.at(-1) ?? said;
    const [start, end] = [shifted(secondsOf(from), cuts), shifted(secondsOf(to), cuts)];
    return end > start && lines.length > 0 ? [[`${stampOf(start)} --> ${stampOf(end)}`, ...lines].join('\n')] : [];
  });
  return `${['WEBVTT', ...cues].join('\n\n')}\n`;
}
