import { randomBytes } from 'node:crypto';

const rate = 8000;

/** A second of noise as a WAV file. It is new each time, so that no library holds it already. */
export function sampleRecording(): Buffer<ArrayBuffer> {
  const sound = randomBytes(2 * rate);
  const words = (...values: number[]) => Buffer.from(Uint32Array.from(values).buffer);
  const [pcmInOneChannel, sixteenBitsInTwoBytes] = [0x0001_0001, 0x0010_0002];
  return Buffer.concat([
    Buffer.from('RIFF'),
    words(36 + sound.length),
    Buffer.from('WAVEfmt '),
    words(16, pcmInOneChannel, rate, 2 * rate, sixteenBitsInTwoBytes),
    Buffer.from('data'),
    words(sound.length),
    sound,
  ]);
}
