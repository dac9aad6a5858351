// The Internet Archive. Its search knows items, which are albums here; their songs are in each item's list of files.

import { z } from 'zod';
import { unknownArtist } from '../../catalog/track.ts';
import { plain } from '../../catalog/words.ts';
import { secondsOnClock } from '../../clients/clock.ts';
import { Failure } from '../../jobs/failure.ts';
import { readable } from '../../lenient.ts';
import { extensionOf, nameOf, stemOf } from '../../library/paths.ts';
import { askForJson, ifPossible, urlBelow } from '../../outbound/service.ts';
import type { Asking, ProviderKind } from '../provider.ts';
import { Collection, maxFindings, Song } from '../provider.ts';
import { openFile } from './open-file.ts';

/** How many of the best items are opened, to find songs in them. */
const openedItems = 4;
/** Small files first, since somebody may be waiting to hear one. */
const extensions = ['mp3', 'm4a', 'ogg', 'opus', 'flac', 'wav'];

/** Any field may be given more than once. */
const First = z
  .unknown()
  .optional()
  .transform(
    (value) =>
      z
        .union([z.string().min(1), z.number()])
        .transform(String)
        .safeParse([value].flat()[0]).data,
  );

const About = z.object({
  identifier: z.string(),
  title: First,
  creator: First,
  year: First,
  date: First,
  'access-restricted-item': First,
});
const Hits = z.object({ response: z.object({ docs: z.array(z.unknown()) }) });

const File = z.object({
  name: z.string(),
  /** For a file that the Archive has made of another. */
  original: First,
  title: First,
  creator: First,
  artist: First,
  track: First,
  length: First,
  size: First,
  private: First,
});
type File = z.infer<typeof File>;
/** An identifier that nothing has gives `{}`. */
const Contents = z.object({ metadata: About.optional(), files: z.array(z.unknown()).default([]) });

const yearOf = ({ year, date }: z.infer<typeof About>) => Number((year ?? date)?.slice(0, 4));
const rankOf = ({ name }: File) => extensions.indexOf(extensionOf(name));

/** The tracks of an LP that the Archive has cut all name its list of cuts as their original, and the whole lies beside them. */
function recordingsAmong(files: File[], identifier: string) {
  const isCut = ({ original = '' }: File) => /_segments\.(json|xml)$/i.test(original);
  const tracks = files.some(isCut) ? files.filter(({ name }) => stemOf(name) !== identifier) : files;
  return Map.groupBy(tracks, (file) => (isCut(file) ? file.name : (file.original ?? file.name)));
}

async function songsOf(address: string, identifier: string, { guard, signal }: Asking): Promise<Song[]> {
  const url = urlBelow(address, `metadata/${encodeURIComponent(identifier)}`);
  const { metadata: about, files: entries } = await askForJson(guard, url, Contents, { signal });
  if (!about) throw new Failure('not_found', `The Internet Archive no longer has ${identifier}.`);
  // Of what may only be borrowed, the open files are samples.
  if (about['access-restricted-item'] === 'true') return [];

  const songs = [...recordingsAmong(readable(File, entries), identifier)]
    .sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }))
    .flatMap(([name, versions]) => {
      const [file] = versions
        .filter((each) => rankOf(each) >= 0 && each.private !== 'true')
        .sort((a, b) => rankOf(a) - rankOf(b));
      const said = (field: keyof File) => versions.map((each) => each[field]).find(Boolean);
      if (!file) return [];
      return {
        ref: `${identifier}/${file.name}`,
        title: said('title') ?? stemOf(nameOf(name)),
        artist: said('artist') ?? said('creator') ?? about.creator ?? unknownArtist,
        album: about.title,
        albumArtist: about.creator,
        albumRef: identifier,
        coverRef: identifier,
        year: yearOf(about),
        track: Number.parseInt(said('track') ?? '', 10),
        duration: secondsOnClock(said('length') ?? ''),
        extension: extensionOf(file.name),
        size: Number(file.size),
      };
    });
  return readable(Song, songs);
}

export const archiveKind: ProviderKind = {
  at: (address) => ({
    async search(query, asking) {
      // Quoted words alone, so that nothing that is typed is taken for the search's own syntax.
      const words = query.match(/[\p{L}\p{N}]+/gu)?.slice(0, 10) ?? [];
      if (words.length === 0) return { songs: [], albums: [], playlists: [], artists: [] };
      const terms = [
        ...words.map((word) => `"${word}"`),
        'mediatype:(audio OR etree)',
        'NOT collection:stream_only',
        'NOT access-restricted-item:true',
      ];
      const url = urlBelow(address, 'advancedsearch.php', {
        q: terms.join(' AND '),
        rows: maxFindings,
        page: 1,
        output: 'json',
      });
      for (const field of ['identifier', 'title', 'creator', 'year', 'date']) url.searchParams.append('fl[]', field);
      const items = readable(About, (await askForJson(asking.guard, url, Hits, asking)).response.docs);

      const opened = await Promise.all(
        items
          .slice(0, openedItems)
          .map(async ({ identifier }) => (await ifPossible(songsOf(address, identifier, asking))) ?? []),
      );
      const hasEveryWord = ({ title, artist, album }: Song) =>
        words.every((word) => plain(`${title} ${artist} ${album}`).includes(plain(word)));
      const albums = items.map((item) => ({
        ref: item.identifier,
        name: item.title ?? item.identifier,
        artist: item.creator,
        year: yearOf(item),
        coverRef: item.identifier,
      }));
      return {
        songs: opened.flat().filter(hasEveryWord),
        albums: readable(Collection, albums),
        playlists: [],
        artists: [],
      };
    },

    album: ({ ref }, asking) => songsOf(address, ref, asking),
    fetch: (song, visit) =>
      openFile(urlBelow(address, `download/${song.ref.split('/').map(encodeURIComponent).join('/')}`), song, visit),
    coverUrl: (identifier) => urlBelow(address, `services/img/${encodeURIComponent(identifier)}`),
  }),
};
