import { type Calendar, calendarIn, type Period } from '../listening/calendar.ts';
import type { Catalog } from './catalog.ts';
import { type Sql, sql } from './database.ts';

const topCount = 10;

export interface Ranked {
  id?: string;
  name: string;
  plays: number;
  seconds: number;
}

/** What was heard in one week, month, quarter, half-year or year of the listener's own time zone. */
export function wrapped({ db }: Catalog, wish: { period: Period; offset: number; timeZone: string }, now: number) {
  const calendar = calendarIn(wish.timeZone);
  const { from, to } = calendar.boundsOf(wish.period, wish.offset, now);
  const within = sql`p.at >= ${from} AND p.at < ${to}`;
  const top = (columns: Sql, join: Sql, key: Sql) =>
    db.all<Ranked>(sql`
      SELECT ${columns}, COUNT(*) AS plays, ROUND(TOTAL(p.seconds)) AS seconds
      FROM plays p JOIN tracks t ON t.id = p.trackId ${join} WHERE ${within} AND NOT t.isEpisode AND NOT p.isSkip
      GROUP BY ${key} ORDER BY plays DESC, seconds DESC, name LIMIT ${topCount}`);

  const plays = db.all<Heard>(sql`SELECT at, seconds, isSkip FROM plays p WHERE ${within} ORDER BY at`);
  const firstHeard = db.all<{ at: number }>(sql`
    SELECT (SELECT MIN(at) FROM plays WHERE trackId = p.trackId AND NOT isSkip) AS at
    FROM plays p WHERE ${within} AND NOT isSkip GROUP BY trackId`);
  const skips = plays.filter(({ isSkip }) => isSkip).length;
  return {
    from,
    to,
    plays: plays.length - skips,
    skips,
    seconds: Math.round(plays.reduce((sum, { seconds }) => sum + seconds, 0)),
    distinctTracks: firstHeard.length,
    newTracks: firstHeard.filter(({ at }) => at >= from).length,
    topTracks: top(sql`t.id, t.json ->> 'title' AS name`, sql``, sql`t.id`),
    topAlbums: top(sql`a.id, a.name AS name`, sql`JOIN albums a ON a.id = t.albumId`, sql`a.id`),
    topArtists: top(
      sql`c.artistId AS id, MIN(c.name) AS name`,
      sql`JOIN credits c ON c.track = t.number`,
      sql`c.artistId`,
    ),
    topGenres: top(sql`MIN(g.name) AS name`, sql`JOIN trackGenres g ON g.track = t.number`, sql`g.genre`),
    ...habitsOf(
      plays.filter(({ isSkip }) => !isSkip),
      calendar,
    ),
  };
}

interface Heard {
  at: number;
  seconds: number;
  isSkip: number;
}

function habitsOf(plays: Heard[], calendar: Calendar) {
  const moments = plays.map(({ at }) => calendar.momentOf(at));
  const tally = (length: number, placeOf: (moment: (typeof moments)[number]) => number) => {
    const groups = Map.groupBy(moments, placeOf);
    return Array.from({ length }, (_, place) => groups.get(place)?.length ?? 0);
  };
  return {
    playsByHour: tally(24, ({ hour }) => hour),
    playsByWeekday: tally(7, ({ weekday }) => weekday),
    playsByDay: [...Map.groupBy(moments, ({ date }) => date)].map(([date, { length }]) => ({ date, plays: length })),
  };
}
