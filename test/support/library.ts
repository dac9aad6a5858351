import pMap from 'p-map';
import { newId } from '../../shared/ids.ts';
import { openItems } from '../../shared/library/items.ts';
import { publish } from '../../shared/library/publish.ts';
import { openTree } from '../../shared/library/tree.ts';

export const libraryOf = (stack) => ({ items: openItems(stack.table()), tree: openTree(stack.table()) });

export function draftOf({ path = `${newId()}.mp3`, duration = 100, size = 1, ...tags }) {
  const file = { path, objectKey: `media/${newId()}.mp3`, size, mimeType: 'audio/mpeg' };
  const artists = tags.artist && [tags.artist];
  return {
    id: newId(),
    ...file,
    replaces: 0,
    tags: { artists, ...tags },
    chapters: [],
    sidecars: [],
    duration,
    codec: 'mp3',
    hasVideo: false,
  };
}

/** Rows without objects, for tests that need more tracks than are worth uploading. Returns their ids. */
export function fillLibrary(stack, user, tracks) {
  const library = libraryOf(stack);
  return pMap(tracks, async (track) => (await publish(library, user, draftOf(track))).id, { concurrency: 8 });
}
