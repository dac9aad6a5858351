export interface TimedLine {
  /** In milliseconds. */
  timestamp?: number;
  text: string;
}

export const isTimed = (lyrics: string) => /^\[\d+:\d\d/m.test(lyrics);

export function toLrc(lines: TimedLine[]): string {
  const pad = (value: number) => String(Math.floor(value)).padStart(2, '0');
  const stampOf = (time: number) => `[${pad(time / 60_000)}:${pad((time / 1000) % 60)}.${pad((time % 1000) / 10)}]`;
  return lines.map(({ timestamp = 0, text }) => stampOf(timestamp) + text.trim()).join('\n');
}

export interface Lyrics {
  isTimed: boolean;
  /** `start` is in seconds. */
  lines: { start?: number; text: string }[];
}

const stamp = /\[(\d{1,4}):(\d\d)(?:[.:](\d{1,3}))?\]/g;
const leadingStamps = new RegExp(`^(?:\\s*${stamp.source})+`);

/** Reads plain lyrics or LRC, where a line may be sung at several times and each word may have a time of its own. */
export function parseLyrics(text: string): Lyrics {
  const lines = text.trim().split(/\r\n?|\n/);
  // A positive offset makes the words come earlier.
  const offset = Number(/^\[offset: *([+-]?\d{1,7})\]/im.exec(text)?.[1] ?? 0);
  const timed = lines.flatMap((line) => {
    const stamps = leadingStamps.exec(line)?.[0] ?? '';
    const words = line
      .slice(stamps.length)
      .replace(/<\d+:\d\d(\.\d+)?>/g, '')
      .replace(/\s+/g, ' ')
      .trim();
    return [...stamps.matchAll(stamp)].map(([, minutes, seconds, fraction = '']) => {
      const milliseconds = (Number(minutes) * 60 + Number(seconds)) * 1000 + Number(fraction.padEnd(3, '0')) - offset;
      return { start: Math.max(0, milliseconds) / 1000, text: words };
    });
  });
  if (timed.length > 0) return { isTimed: true, lines: timed.toSorted((a, b) => a.start - b.start) };
  return { isTimed: false, lines: lines.map((line) => ({ text: line.trim() })) };
}
