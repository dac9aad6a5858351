import { stemOf } from '../library/paths.ts';
import { present, type Tags } from '../media/tags.ts';

/** What `Artist/Album/CD 1/01 - Title.mp3` says of a file that has no tags. */
export function tagsFromPath(path: string): Tags {
  const [name = '', ...folders] = stemOf(path).split('/').reverse();
  const disc = /^(?:cd|dis[ck]) ?(\d{1,3})$/i.exec(folders[0] ?? '')?.[1];
  const [album, artist] = folders.slice(disc ? 1 : 0);
  // A bare number is a track's only with a leading zero: "99 Luftballons" is a title.
  const [, track, title = name] = /^(\d{1,3}(?= *[-._])|0\d)[-._ ]+(?!\d+$)(.+)$/.exec(name) ?? [];
  return present({
    title,
    album,
    artist,
    artists: artist ? [artist] : undefined,
    track: Number(track) || undefined,
    disc: Number(disc) || undefined,
  });
}
