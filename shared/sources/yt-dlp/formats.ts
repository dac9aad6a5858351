// Which of a site's streams to take.
import type { TargetFormat } from '../../media/plan.ts';
import type { Wishes } from '../source.ts';

/** The protocols that yt-dlp fetches itself, and so through the proxy. */
const native = "[protocol~='^(https?|m3u8(_native)?|http_dash_segments)$']";

/** A codec that needs no converting. */
const codecOrders: Partial<Record<TargetFormat, string>> = {
  audio: 'acodec:aac',
  m4a: 'acodec:aac',
  opus: 'acodec:opus',
};

export const wantsVideo = ({ format }: Wishes) => format === 'mp4' || format === 'video';

export function formatArgs(wishes: Wishes): string[] {
  const { format, maxHeight, audioLanguage, ytDlp } = wishes;
  const choices = (sound: string) => (wantsVideo(wishes) ? `bv*+ba${sound}/b${sound}` : `ba${sound}/b${sound}`);
  const usual = [...(audioLanguage ? [`[language^=${audioLanguage}]`] : []), ''].map(choices).join('/');
  const resolution = maxHeight ? `res:${maxHeight}` : 'res';
  const order = [
    // First, or an automatic dub could win.
    'lang',
    ...(ytDlp?.['--format-sort'] ?? []),
    // With our liking for some codecs, a user's "worst" would be the largest picture in another.
    ytDlp?.['--format']
      ? maxHeight && resolution
      : wantsVideo(wishes)
        ? `vcodec:h264,${resolution},acodec:aac`
        : codecOrders[format],
  ];
  return [
    `--format=(${ytDlp?.['--format']?.at(-1) ?? usual})${native}`,
    `--format-sort=${order.filter(Boolean).join()}`,
  ];
}
