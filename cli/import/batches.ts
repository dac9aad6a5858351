import type { Folder, LocalFile } from './scan.ts';

/** The most that the API takes at once, less room for a track's lyrics and its folder's cover. */
const maxFiles = 98;
/** Small enough that its links last, and that little is sent again after a break. */
const maxBytes = 300e6;

export interface Batch {
  recordings: LocalFile[];
  companions: LocalFile[];
}

/** A cover goes into every batch that has a track of its folder. */
export function* batchesOf(folders: Folder[]): Generator<Batch> {
  let batch: Batch = { recordings: [], companions: [] };
  let bytes = 0;
  for (const { recordings, cover } of folders) {
    for (const { file, lyrics } of recordings) {
      if (batch.recordings.length + batch.companions.length >= maxFiles || bytes >= maxBytes) {
        yield batch;
        [batch, bytes] = [{ recordings: [], companions: [] }, 0];
      }
      batch.recordings.push(file);
      bytes += file.size;
      for (const companion of [lyrics, cover])
        if (companion && !batch.companions.includes(companion)) batch.companions.push(companion);
    }
  }
  if (batch.recordings.length > 0) yield batch;
}
