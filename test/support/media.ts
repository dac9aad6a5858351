import { execFile } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { parseBuffer } from 'music-metadata';
import { newFolder, testFolder } from './folders.ts';

export const run = (tool, args, options = {}) => promisify(execFile)(tool, args, { maxBuffer: 1 << 28, ...options });
export const ffmpeg = (...args) => run('ffmpeg', ['-v', 'error', '-y', ...args]);

const newPath = (extension) => join(testFolder(), `${randomUUID()}.${extension}`);

export async function toFile(bytes, extension = 'unknown') {
  const path = newPath(extension);
  await writeFile(path, bytes);
  return path;
}

export async function made(extension, args) {
  const path = newPath(extension);
  await ffmpeg(...args, path);
  return readFile(path);
}

/** A recording. Noise does not compress, so it makes a large file quickly. */
export async function recording(extension, { seconds = 2, tags = {}, noise = false, cover, chapters, args = [] } = {}) {
  const sound = noise ? `anoisesrc=d=${seconds}:r=44100:seed=1` : `sine=440:d=${seconds}`;
  const sheet = chapters?.map(([start, title], index) => {
    const end = chapters[index + 1]?.[0] ?? seconds;
    return `[CHAPTER]\nTIMEBASE=1/1000\nSTART=${start * 1000}\nEND=${end * 1000}\ntitle=${title}\n`;
  });
  return made(extension, [
    ...['-f', 'lavfi', '-i', sound],
    ...(cover ? ['-i', await toFile(cover, 'png')] : []),
    ...(sheet ? ['-i', await toFile(`;FFMETADATA1\n${sheet.join('')}`, 'txt')] : []),
    ...(cover ? ['-map', '0', '-map', '1', '-c:v', 'copy', '-disposition:v', 'attached_pic'] : []),
    ...Object.entries(tags).flatMap(([name, value]) => ['-metadata', `${name}=${value}`]),
    ...(extension === 'flac' ? ['-sample_fmt', 's16'] : []),
    ...['-ac', '2', ...args],
  ]);
}

export const picture = (size = '640x480', extension = 'png') =>
  made(extension, ['-f', 'lavfi', '-i', `testsrc=s=${size}`, '-frames:v', '1']);

export const movieInputs = (seconds = 2) => [
  '-f',
  'lavfi',
  '-i',
  `testsrc=s=160x120:r=10:d=${seconds}`,
  '-f',
  'lavfi',
  '-i',
  `sine=440:d=${seconds}`,
  '-pix_fmt',
  'yuv420p',
];

/** What ffprobe and music-metadata each find in a file. */
export async function inspect(bytes) {
  const args = ['-v', 'error', '-of', 'json', '-show_format', '-show_streams', '-show_chapters', await toFile(bytes)];
  const { format, streams, chapters } = JSON.parse((await run('ffprobe', args)).stdout);
  return {
    duration: Number(format.duration),
    audio: streams.find((stream) => stream.codec_type === 'audio'),
    video: streams.find((stream) => stream.codec_type === 'video' && !stream.disposition.attached_pic),
    cover: streams.find((stream) => stream.disposition.attached_pic),
    chapters: chapters.map((chapter) => [Math.round(Number(chapter.start_time) * 1000) / 1000, chapter.tags?.title]),
    tags: (await parseBuffer(bytes).catch(() => undefined))?.common,
  };
}

/** A hash of the decoded sound. It is equal only if nothing was encoded again. Any decoding error throws. */
export async function soundHash(bytes) {
  return (await ffmpeg('-xerror', '-i', await toFile(bytes), '-map', '0:a', '-f', 'md5', '-')).stdout;
}

/** A hash of the encoded packets, which a change of container leaves alone. */
export async function packetHash(bytes, kind = 'a') {
  return (await ffmpeg('-i', await toFile(bytes), '-map', `0:${kind}:0`, '-c', 'copy', '-f', 'md5', '-')).stdout;
}

/** Unpacks with Python's reader, which checks every CRC. */
export async function unzip(bytes) {
  const folder = newFolder();
  await run('python3', ['-m', 'zipfile', '-e', await toFile(bytes, 'zip'), folder]);
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map(({ parentPath, name }) => join(parentPath, name));
  return Object.fromEntries(paths.map((path) => [path.slice(folder.length + 1), readFileSync(path)]));
}
