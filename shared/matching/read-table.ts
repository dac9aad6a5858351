// Playlists as CSV: Exportify's, and that of any tool whose heading names a title and an artist.

import { secondsOnClock } from '../clients/clock.ts';
import { readCsv } from '../csv.ts';

const headings = {
  title: /^((track|song)[ _]?)?(name|title)$|^(track|song)$/i,
  artist: /^(track[ _])?artists?([ _]?names?)?(\(s\))?$/i,
  album: /^album([ _]?(name|title))?$/i,
  duration: /^(track[ _])?(duration|length|time)/i,
  isrc: /^isrc$/i,
};

/** Exportify translates its heading, but keeps this order. */
const exportifyPlaces = { title: 1, artist: 3, album: 5, duration: 12, isrc: 16 };

function placesIn([heading = [], first = []]: string[][]) {
  const placeOf = (name: keyof typeof headings) =>
    heading.findIndex((cell) => headings[name].test(cell.normalize('NFKC').trim()));
  const places = {
    title: placeOf('title'),
    artist: placeOf('artist'),
    album: placeOf('album'),
    duration: placeOf('duration'),
    isrc: placeOf('isrc'),
  };
  if (places.title >= 0 && places.artist >= 0) return places;
  return heading.length > exportifyPlaces.isrc &&
    !heading[0]?.startsWith('spotify:') &&
    first[0]?.startsWith('spotify:')
    ? exportifyPlaces
    : undefined;
}

/** As a clock shows it, or a number: of milliseconds if its heading says so, or no song would last that many seconds. */
function secondsIn(cell: string, heading: string): number {
  if (cell.includes(':')) return secondsOnClock(cell);
  const figure = Number(cell.replace(/[\s,.'](?=\d{3}$)/, '').replace(',', '.'));
  return figure > 10_000 || /(\b|_)ms\b/i.test(heading) ? figure / 1000 : figure;
}

/** A spreadsheet may have a title, or `sep=;`, above its heading. */
const maxRowsAbove = 10;

/** Returns `undefined` for text that is no such table. */
export function readTable(text: string) {
  for (const delimiter of [',', ';', '\t', '|']) {
    const start = readCsv(text, { delimiter, to: maxRowsAbove + 2 });
    const above = start.findIndex((_, place) => placesIn(start.slice(place)));
    const places = placesIn(start.slice(above));
    if (!places) continue;
    const rows = readCsv(text, { delimiter }).slice(above + 1);
    return rows.map((row) => ({
      title: row[places.title],
      // Exportify marks a comma that is part of a name.
      artist: row[places.artist]?.replaceAll('\\,', ','),
      album: row[places.album],
      duration: secondsIn(row[places.duration]?.trim() ?? '', start[above]?.[places.duration] ?? ''),
      isrc: row[places.isrc],
    }));
  }
  return undefined;
}
