import { listAlbums } from '../../../shared/catalog/albums.ts';
import { findThing, type Thing } from '../../../shared/catalog/anything.ts';
import type { Catalog } from '../../../shared/catalog/catalog.ts';
import { listFolders, rootFolderId } from '../../../shared/catalog/folders.ts';
import { listTracks } from '../../../shared/catalog/tracks.ts';
import { nameOf } from '../../../shared/library/paths.ts';
import { AnyId, found, method } from '../method.ts';
import { albumDirectoryOf, folderDirectoryOf, indexOf, marksOf, songOf } from '../views.ts';

const songsIn = (catalog: Catalog, folderId: string) => listTracks(catalog, { folderId }, 'path').map(songOf);
const childrenOf = (catalog: Catalog, folderId: string) => [
  ...listFolders(catalog, folderId).map(folderDirectoryOf),
  ...songsIn(catalog, folderId),
];

/** The older lists and searches hand out albums and artists as directories, so those open here too. */
function directoryOf(catalog: Catalog, thing: Thing | undefined) {
  if (thing?.is === 'folder') {
    const { id, parentId, path } = thing.it;
    return { id, parent: parentId, name: nameOf(path), ...marksOf(thing.it), child: childrenOf(catalog, id) };
  }
  if (thing?.is === 'album') {
    const { id, artistId, name } = thing.it;
    return {
      id,
      parent: artistId,
      name,
      ...marksOf(thing.it),
      child: listTracks(catalog, { albumId: id }, 'album').map(songOf),
    };
  }
  if (thing?.is !== 'artist') return undefined;
  const { id, name } = thing.it;
  return { id, name, ...marksOf(thing.it), child: listAlbums(catalog, { artistId: id }, 'year').map(albumDirectoryOf) };
}

export const folderMethods = {
  getIndexes: method({}, (_, { catalog }) => {
    const root = rootFolderId(catalog);
    const folders = indexOf(listFolders(catalog, root), (folder) => ({
      id: folder.id,
      name: nameOf(folder.path),
      ...marksOf(folder),
    }));
    return { indexes: { lastModified: Date.now(), ...folders, child: songsIn(catalog, root) } };
  }),

  getMusicDirectory: method({ id: AnyId }, ({ id }, { catalog }) => {
    const root = rootFolderId(catalog);
    // Some apps open the music folder by its own id.
    if (id === root || id === '1') return { directory: { id, name: 'Library', child: childrenOf(catalog, root) } };
    return { directory: found(directoryOf(catalog, findThing(catalog, id)), 'directory') };
  }),
};
