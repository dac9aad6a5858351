import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';

export interface LocalFile {
  /** On this machine. */
  source: string;
  /** In the library. */
  path: string;
  size: number;
}

export interface Folder {
  /** Each with its lyrics, if it has any. */
  recordings: { file: LocalFile; lyrics?: LocalFile }[];
  cover?: LocalFile;
  playlists: LocalFile[];
}

const isRecording = /\.(aac|aiff?|ape|flac|m4[abv]|mka|mp[34]|og[ag]|opus|wav|wma|wv)$/i;
const isDisc = /^(cd|dis[ck]) ?\d+$/i;
const isPlaylist = /\.m3u8?$/i;
const coverNames = ['cover', 'folder', 'front', 'album', 'albumart'];

const stemOf = ({ path }: LocalFile) =>
  basename(path)
    .replace(/\.\w+$/, '')
    .toLowerCase();

/** Walks a folder, links included, in the order of its names. What cannot be read goes to `report`. */
export async function scan(
  start: string,
  into: string,
  report: (path: string, error: unknown) => void,
): Promise<Folder[]> {
  const folders: Folder[] = [];
  const visited = new Set<string>();

  async function walk(folder: string, names: string[], prefix: string): Promise<Folder> {
    const files: LocalFile[] = [];
    const discs: Folder[] = [];
    // Hidden files and a NAS's thumbnails are nobody's music.
    for (const name of names.filter((name) => !/^(\.|@eaDir$)/.test(name)).sort()) {
      const [source, path] = [join(folder, name), prefix ? `${prefix}/${name}` : name];
      try {
        const found = await stat(source);
        if (found.isFile()) files.push({ source, path, size: found.size });
        const inner = found.isDirectory() && (await enter(source, path));
        if (inner && isDisc.test(name)) discs.push(inner);
      } catch (error) {
        report(path, error);
      }
    }
    const own = sorted(files);
    for (const disc of discs) disc.cover ??= own.cover;
    folders.push(own);
    return own;
  }

  async function enter(folder: string, prefix: string) {
    const real = await realpath(folder);
    if (visited.has(real)) return undefined;
    visited.add(real);
    return walk(folder, await readdir(folder), prefix);
  }

  const found = await stat(start).catch(() => undefined);
  if (!found) throw new Error(`There is no folder or file at ${start}.`);
  await (found.isDirectory() ? enter(start, into) : walk(dirname(start), [basename(start)], into));
  return folders;
}

function sorted(files: LocalFile[]): Folder {
  const lyrics = new Map(files.filter(({ path }) => /\.lrc$/i.test(path)).map((file) => [stemOf(file), file]));
  const pictures = files.filter(({ path }) => /\.(jpe?g|png|webp)$/i.test(path));
  return {
    recordings: files
      .filter(({ path }) => isRecording.test(path))
      .map((file) => ({ file, lyrics: lyrics.get(stemOf(file)) })),
    cover: coverNames.map((name) => pictures.find((file) => stemOf(file) === name)).find(Boolean),
    playlists: files.filter(({ path }) => isPlaylist.test(path)),
  };
}
