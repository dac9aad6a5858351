// The paths that users see. They are attributes of rows, and never name an object or a file on a disk.
import { invalid } from '../faults.ts';
import { clip, oneLine } from '../text.ts';

/** Five levels of 160 bytes, with room for " (2)" and an extension, fit a sort key and any file system. */
export const maxDepth = 5;
const maxNameBytes = 160;
const maxPathBytes = 950;

/** Two names that fold alike are one name, as they would be on the disk that a ZIP is unpacked to. */
export const fold = (name: string) => name.normalize('NFC').toLowerCase();

export const isWithin = (path: string, folder: string) => `${fold(path)}/`.startsWith(`${fold(folder)}/`);

/** A track's folder, or the one above that if it is a disc's, such as "CD 2". */
export const albumFolderOf = (path: string) => folderOf(path).replace(/(^|\/)(cd|dis[ck]) ?\d+$/i, '');

/** Reads a user's path. The root is the empty string; slashes at either end do not matter. */
export function parsePath(text: string, field = 'path'): string {
  const names = text.normalize('NFC').split('/').filter(Boolean);
  if (text.split(/[/\\]/).some((name) => name === '..' || name === '.')) {
    throw invalid(field, 'must not contain . or ..');
  }
  if (/\p{Cc}/u.test(text)) throw invalid(field, 'must not contain control characters');
  if (Buffer.byteLength(fold(text)) + names.length > maxPathBytes) {
    throw invalid(field, `must be under ${maxPathBytes} bytes`);
  }
  return names.join('/');
}

/** Text made fit to stand inside one name, on Windows too. */
export const nameText = (text: string) =>
  oneLine(text.normalize('NFC'))
    .replace(/: /g, ' - ')
    .replace(/[/\\:|]/g, '-')
    .replace(/"/g, "'")
    .replace(/[<>?*\p{Bidi_Control}]/gu, '');

/** A whole name: not empty, not hidden, not too long, and not one of Windows' devices. */
export function tidyName(text: string): string {
  let name = clip(nameText(text).replace(/^[.\s]+/, ''), maxNameBytes);
  while (Buffer.byteLength(fold(name)) > maxNameBytes) name = [...name].slice(0, -1).join('');
  name = name.replace(/[.\s]+$/, '') || '_';
  return /^(con|prn|aux|nul|com\d|lpt\d)$/i.test(name) ? `${name}_` : name;
}

export const nameOf = (path: string) => path.slice(path.lastIndexOf('/') + 1);
export const folderOf = (path: string) => path.slice(0, Math.max(0, path.lastIndexOf('/')));
export const extensionOf = (path: string) => path.slice(stemOf(path).length + 1).toLowerCase();
export const stemOf = (path: string) => path.replace(/\.[^./]+$/, '');

/** `a/b.mp3` becomes `a/b (2).mp3`. */
export const numbered = (path: string, copy: number) =>
  copy === 1 ? path : `${stemOf(path)} (${copy})${path.slice(stemOf(path).length)}`;

export const tidyFolder = (path: string) => path.split('/').filter(Boolean).map(tidyName).join('/');

/** A path from somebody's disk, with each name made fit. A file keeps its extension however long its name is. */
export function tidyPath(path: string): string {
  const extension = /(?<=[^/])\.\w{1,8}$/.exec(path)?.[0] ?? '';
  return tidyFolder(path.slice(0, path.length - extension.length)) + extension;
}
