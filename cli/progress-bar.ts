import type { Progress } from '../events/job.ts';
import { formatBytes, formatSeconds, printable } from './output.ts';

const barWidth = 24;

export function formatProgress({ done, total, unit }: Progress): string {
  const format = unit === 'bytes' ? formatBytes : unit === 'seconds' ? formatSeconds : String;
  if (total === 0) return done === 0 ? '' : format(done);
  return `${format(done)} of ${format(total)}`;
}

/** One line on standard error that redraws itself. Into a file or a pipe, it prints only what is news. */
export function startProgressBar({ isSilent }: { isSilent: boolean }) {
  const { stderr } = process;
  let lastNews = '';
  return {
    draw(state: string, progress: Progress, label: string) {
      if (isSilent) return;
      if (!stderr.isTTY) {
        const news = ['jobs', 'files'].includes(progress.unit) ? `${state} ${formatProgress(progress)}` : state;
        if (news !== lastNews) stderr.write(`${printable(`${news}: ${label}`)}\n`);
        lastNews = news;
        return;
      }
      const filled = progress.total > 0 ? Math.round((barWidth * progress.done) / progress.total) : 0;
      const line = `${'█'.repeat(filled).padEnd(barWidth, '░')} ${state} ${formatProgress(progress)}  ${label}`;
      // Wrapping is off while the line is written, since a wrapped line cannot be drawn over.
      stderr.write(`\r\x1b[K\x1b[?7l${printable(line)}\x1b[?7h`);
    },

    [Symbol.dispose]() {
      if (!isSilent && stderr.isTTY) stderr.write('\r\x1b[K');
    },
  };
}
