export interface TimedLine {
  /** In milliseconds. */
  timestamp?: number;
  text: string;
}

export const isTimed = (lyrics: string) => /^\[\d+:\d\d/m.test(lyrics);

export function toLrc(lines: TimedLine[]): string {
  const pad = (value: number) => String(Math.floor(value)).padStart(2, '0');
  const stamp = (time: number) => `[${pad(time / 60_000)}:${pad((time / 1000) % 60)}.${pad((time % 1000) / 10)}]`;
  return lines.map(({ timestamp = 0, text }) => stamp(timestamp) + text.trim()).join('\n');
}
