import { type Command, InvalidArgumentError } from 'commander';

/** Titles come from strangers' files, and must not steer the terminal. */
export const printable = (text: string) => text.replace(/[^\P{Cc}\n]/gu, ' ');

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

export const wantsJson = (command: Command) => Boolean(command.optsWithGlobals().json);

/** Prints a command's result, as JSON or for people. */
export function show(command: Command, value: unknown, text: string) {
  if (wantsJson(command)) console.log(JSON.stringify(value));
  else if (text) console.log(printable(text));
}

/** Lines up columns. The last is left as long as it is. */
export function columns(rows: string[][]): string {
  const width = (column: number) => rows.reduce((widest, row) => Math.max(widest, row[column]?.length ?? 0), 0);
  const widths = rows[0]?.map((_, column) => width(column)) ?? [];
  return rows
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}

export function formatBytes(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log10(Math.max(bytes, 1)) / 3));
  return `${(bytes / 1000 ** power).toFixed(power > 0 ? 1 : 0)} ${['B', 'kB', 'MB', 'GB', 'TB'][power]}`;
}

export const formatSeconds = (seconds: number) =>
  `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, '0')}`;

export function wholeNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

/** Reads a size such as `50GB` or `1.5 TiB`. A bare number is bytes. */
export function byteCount(text: string): number {
  const [, figure, prefix = '', binary] = /^(\d+(?:\.\d+)?) ?([kmgt])?(i)?b?$/i.exec(text.trim()) ?? [];
  if (!figure) throw new InvalidArgumentError('It must be a size such as 500MB or 20GB.');
  return Math.round(Number(figure) * (binary ? 1024 : 1000) ** ['', 'k', 'm', 'g', 't'].indexOf(prefix.toLowerCase()));
}
