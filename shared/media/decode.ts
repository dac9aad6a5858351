import { Failure } from '../jobs/failure.ts';
import type { Conversion, Decoded } from './conversion.ts';
import { guardedInput } from './formats.ts';
import { startTool } from './tool.ts';

export const decodeError = /Error while decoding|Decoding error|Error submitting packet to decoder|CRC mismatch/;

/** Starts the ffmpeg that reads the source, and keeps count of how that goes. */
export function startDecoding(
  { audio, signal, log }: Pick<Conversion, 'audio' | 'signal' | 'log'>,
  outputArgs: string[],
  onProgress: (seconds: number) => void = () => {},
) {
  const isPiped = !audio.file.isFinished;
  const args = [
    // Standard output may carry the sound, so progress comes among the errors.
    ...['-hide_banner', '-nostats', '-v', 'repeat+error', '-progress', 'pipe:2', '-y'],
    // Handing frames of sound between threads costs more than it gains.
    ...['-threads:a', '1'],
    ...guardedInput(isPiped ? 'pipe:0' : audio.file.path),
    ...outputArgs,
  ];

  const counted = { seconds: 0, errors: 0 };
  let lastError = 'no reason given';
  let lacksDecoder = false;
  function onLine(line: string) {
    const [, figure, value] = /^(\w+)= *(\S*)$/.exec(line) ?? [];
    if (figure === 'out_time_ms' && Number(value) > 0) {
      counted.seconds = Number(value) / 1e6;
      onProgress(counted.seconds);
    }
    if (figure) return;
    if (decodeError.test(line)) counted.errors++;
    lacksDecoder ||= /Decoder .*not found|no decoder found/i.test(line);
    lastError = line;
    log(`ffmpeg: ${line}`);
  }
  const ffmpeg = startTool('ffmpeg', args, { signal, input: isPiped ? audio.file.follow() : undefined, onLine });

  async function judge(): Promise<Decoded> {
    const { succeeded } = await ffmpeg.exited;
    // A download that failed looks like the end of the file to ffmpeg, and is the cause to report.
    await audio.file.finished;
    if (succeeded) return counted;
    if (lacksDecoder) throw new Failure('unsupported', `This codec cannot be read, or is protected (${lastError}).`);
    throw new Failure('corrupt', `The file is damaged: ffmpeg cannot convert it (${lastError}). Find another copy.`);
  }
  return { output: ffmpeg.output, decoded: judge() };
}
