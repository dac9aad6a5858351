import { decodeText } from '../decode-text.ts';
import { guardedInput } from './formats.ts';
import { runTool } from './tool.ts';

/** Turns WebVTT, SubRip or ASS, in any encoding, into UTF-8 WebVTT or into LRC lyrics. */
export async function convertSubtitles(bytes: Uint8Array, to: 'webvtt' | 'lrc', signal: AbortSignal): Promise<string> {
  const given = decodeText(bytes).replaceAll('\0', '').trimStart();
  // ffmpeg would drop its speakers, and unescape its text.
  if (to === 'webvtt' && given.startsWith('WEBVTT')) return `${given.trim()}\n`;
  const args = ['-v', 'error', ...guardedInput('pipe:0', 'webvtt,srt,ass'), '-fflags', '+bitexact', '-f', to, 'pipe:1'];
  const { succeeded, stdout } = await runTool('ffmpeg', args, {
    signal,
    input: [Buffer.from(given)],
  });
  if (!succeeded) throw new Error('it is not WebVTT, SubRip or ASS');
  const text = stdout.toString().replace(/\r\n?/g, '\n').trim();
  // LRC has no styles, and ffmpeg leaves them in the text.
  return `${to === 'lrc' ? text.replace(/\{\\[^}]*\}|<\/?\w[^>]*>/g, '') : text}\n`;
}
