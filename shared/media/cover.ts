import { guardedInput } from './formats.ts';
import type { Picture } from './tags.ts';
import { runTool } from './tool.ts';

const maxPixels = 50e6;
/** A FLAC picture block holds 16 MB, and every player has to load it. */
const maxEmbeddedBytes = 8e6;
const largestSide = 3000;

/** The picture, if it is a JPEG or a PNG that can be embedded as it is. Tags often name the wrong type. */
export function embeddable(data: Uint8Array): Picture | undefined {
  const magic = Buffer.from(data.subarray(0, 4)).toString('hex');
  const mimeType = magic.startsWith('ffd8ff') ? 'image/jpeg' : magic === '89504e47' ? 'image/png' : undefined;
  return mimeType && data.length <= maxEmbeddedBytes ? { data, mimeType } : undefined;
}

/** A cover that every player shows, with no side longer than `size`. It is never enlarged or cropped. */
export async function fitCover(data: Uint8Array, size: number | undefined, signal: AbortSignal): Promise<Picture> {
  const asItIs = size === undefined && embeddable(data);
  if (asItIs) return asItIs;
  return { data: await toJpeg(data, size ?? largestSide, signal), mimeType: 'image/jpeg' };
}

export async function toJpeg(data: Uint8Array, side: number, signal: AbortSignal): Promise<Buffer> {
  const args = [
    ...['-v', 'error', '-max_pixels', String(maxPixels)],
    ...guardedInput('pipe:0', 'jpeg_pipe,png_pipe,webp_pipe,bmp_pipe,gif,gif_pipe'),
    ...['-vf', `scale='min(iw,${side})':'min(ih,${side})':force_original_aspect_ratio=decrease`],
    ...['-frames:v', '1', '-c:v', 'mjpeg', '-pix_fmt', 'yuvj420p', '-q:v', '3', '-f', 'image2pipe', 'pipe:1'],
  ];
  const { succeeded, stdout } = await runTool('ffmpeg', args, { signal, input: [data] });
  if (!succeeded || stdout.length === 0) {
    throw new Error(`it is no readable picture of up to ${maxPixels / 1e6} megapixels`);
  }
  return stdout;
}
