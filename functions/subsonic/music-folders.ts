// Each library that a user can read is a music folder.

import { z } from 'zod';
import type { Owner } from '../../shared/accounts/viewer.ts';
import type { Catalog } from '../../shared/catalog/catalog.ts';
import { grantedLibraries } from '../../shared/catalog/libraries.ts';

export const ownMusicFolderId = 1;

/** Apps keep the number, so it follows from the library alone. It fits a signed 32-bit integer. */
export const musicFolderIdOf = (library: Owner) => ownMusicFolderId + 1 + Number.parseInt(library.id.slice(0, 7), 16);

export const musicFoldersOf = (catalog: Catalog) => [
  { id: ownMusicFolderId, name: 'Library', library: catalog.owner },
  ...grantedLibraries(catalog).map((library) => ({
    id: musicFolderIdOf(library),
    name: `${library.username}'s library`,
    library,
  })),
];

export const inFolder = { musicFolderId: z.string().max(100).optional() };

/** Apps send 0, -1 or a folder of another server to mean all, so one that is not known narrows nothing. */
export function libraryIn(catalog: Catalog, { musicFolderId }: { musicFolderId?: string }): string | undefined {
  const folders = musicFolderId ? musicFoldersOf(catalog) : [];
  return folders.length > 1 ? folders.find(({ id }) => String(id) === musicFolderId)?.library.id : undefined;
}
