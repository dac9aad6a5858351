const twoDigits = (figure: number) => String(Math.floor(figure)).padStart(2, '0');

/** `4:05` or `1:04:05`. */
export function formatClock(seconds: number): string {
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  return `${hours > 0 ? `${hours}:${twoDigits(minutes)}` : minutes}:${twoDigits(seconds % 60)}`;
}

/** `45 min` or `3 h 20 min`. */
export function formatLength(seconds: number): string {
  if (seconds < 59.5) return `${Math.round(seconds)} s`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h${minutes % 60 ? ` ${minutes % 60} min` : ''}`;
}

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return `${Number((bytes / 1000 ** power).toFixed(1))} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

export const formatDay = (time: string) => new Date(time).toLocaleDateString(undefined, { dateStyle: 'medium' });

export const formatTime = (time: string) =>
  new Date(time).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' });

const steps = [
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
] as const;

/** `5 minutes ago` or `in 2 hours`, and a day for what is over a week away. */
export function formatMoment(time: string): string {
  const seconds = (Date.parse(time) - Date.now()) / 1000;
  if (Math.abs(seconds) > 7 * 86_400) return formatDay(time);
  const step = steps.find(([, length]) => Math.abs(seconds) >= length);
  if (!step) return seconds > 0 ? 'in a moment' : 'just now';
  return new Intl.RelativeTimeFormat('en', { numeric: 'auto' }).format(Math.round(seconds / step[1]), step[0]);
}

export const count = (amount: number, noun: string) => `${amount.toLocaleString()} ${noun}${amount === 1 ? '' : 's'}`;

/** `a, b and c`. */
export const formatList = (parts: string[]) => new Intl.ListFormat('en-GB').format(parts);

export const dotted = (...parts: (string | number | false | undefined)[]) => parts.filter(Boolean).join(' · ');
