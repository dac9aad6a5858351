// Stretches that are taken out of a recording, and what that does to every time that follows them. Pure functions.
import { z } from 'zod';
import type { Chapter } from './tags.ts';

/** In seconds. */
export const Span = z.object({ start: z.number(), end: z.number() });
export type Span = z.infer<typeof Span>;

/** Stands for the end of a recording whose length is not known yet. */
export const theEnd = 1e7;
const maxCuts = 100;
/** A chapter that is shorter than this is a rounding error. */
const minChapter = 0.5;

/** In order, and with those that touch joined. */
export function merged(spans: Span[]): Span[] {
  const result: Span[] = [];
  for (const { start, end } of spans.toSorted((a, b) => a.start - b.start)) {
    const last = result.at(-1);
    if (last && start <= last.end) last.end = Math.max(last.end, end);
    else if (end > start) result.push({ start: Math.max(0, start), end });
  }
  return result.slice(0, maxCuts);
}

/** All that lies outside of these. */
export function gapsBetween(spans: Span[]): Span[] {
  const kept = merged(spans);
  const starts = [0, ...kept.map(({ end }) => end)];
  return merged(starts.map((start, index) => ({ start, end: kept[index]?.start ?? theEnd })));
}

/** Where a moment lies once the cuts are made. One inside a cut lands on its seam. */
export const shifted = (time: number, cuts: Span[]) =>
  Math.round(cuts.reduce((left, { start, end }) => left - Math.max(0, Math.min(time, end) - start), time) * 1000) /
  1000;

export const spansOf = (chapters: Chapter[]) =>
  chapters.map((chapter, index) => ({ ...chapter, end: chapters[index + 1]?.start ?? theEnd }));

/** Lays a chapter over each mark, after which the chapter that it interrupted goes on, and then makes the cuts. */
export function editChapters(
  own: Chapter[],
  { marks, cuts }: { marks: (Span & Chapter)[]; cuts: Span[] },
  whole: { title: string; duration: number },
): Chapter[] {
  if (marks.length + cuts.length === 0 || marks.length + own.length === 0) return own;
  const starts = [
    ...new Set([0, ...own.map(({ start }) => start), ...marks.flatMap(({ start, end }) => [start, end])]),
  ];
  const laid = starts
    .sort((a, b) => a - b)
    .map((start) => {
      const chapter =
        marks.findLast((mark) => mark.start <= start && start < mark.end) ??
        own.findLast((each) => each.start <= start);
      return { start: shifted(start, cuts), title: (chapter ?? whole).title, of: chapter };
    });
  const end = shifted(whole.duration || theEnd, cuts);
  return laid
    .filter(({ start }, index) => (laid[index + 1]?.start ?? end) - start >= minChapter && start < end)
    .filter((chapter, index, kept) => index === 0 || chapter.of !== kept[index - 1]?.of)
    .map(({ start, title }, index) => ({ start: index === 0 ? 0 : start, title }));
}

/** ffmpeg's filters for the cuts. Sound is regrouped into frames of a few milliseconds first, so it is cut as finely. */
export function cutFilters(cuts: Span[]) {
  const isKept = `'not(${cuts.map(({ start, end }) => `gte(t,${start})*lt(t,${end})`).join('+')})'`;
  const removed = cuts.map(({ start, end }) => `gte(T,${end})*${end - start}`).join('+');
  return {
    audio: ['asetnsamples=n=256:p=0', `aselect=${isKept}`, 'asetpts=N/SR/TB'],
    video: [`select=${isKept}`, `setpts='PTS-(${removed})/TB'`],
  };
}
