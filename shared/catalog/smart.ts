// Turns a smart playlist's rules into SQL. Fields and comparisons come from these tables, and values are bound.
import type { Rule, SmartRules } from '../playlists/rules.ts';
import { day } from '../time.ts';
import { joined, Sql, sql } from './database.ts';
import { trackOrders } from './sorts.ts';
import { tracksWithMarks } from './tracks.ts';
import { plain } from './words.ts';

/** Each is a query for all the values that a track has in that field. */
const values = {
  title: sql`SELECT t.sortTitle AS value`,
  artist: sql`SELECT plain(name) AS value FROM credits WHERE track = t.number UNION ALL SELECT plain(t.json ->> 'artist')`,
  album: sql`SELECT plain(name) AS value FROM albums WHERE id = t.albumId`,
  albumArtist: sql`SELECT plain(artist) AS value FROM albums WHERE id = t.albumId`,
  genre: sql`SELECT plain(name) AS value FROM trackGenres WHERE track = t.number`,
  path: sql`SELECT plain(t.sortPath) AS value`,
  codec: sql`SELECT t.json ->> 'codec' AS value`,
  year: sql`SELECT t.year AS value`,
  duration: sql`SELECT t.duration AS value`,
  bpm: sql`SELECT t.bpm AS value`,
  bitrate: sql`SELECT t.json ->> 'bitrate' AS value`,
  rating: sql`SELECT COALESCE(m.rating, 0) AS value`,
  playCount: sql`SELECT COALESCE(n.playCount, 0) AS value`,
  skipCount: sql`SELECT COALESCE(n.skipCount, 0) AS value`,
  added: sql`SELECT t.createdAt AS value`,
  played: sql`SELECT n.playedAt AS value`,
  starred: sql`SELECT m.starredAt IS NOT NULL AS value`,
} satisfies Record<Rule['field'], Sql>;

function conditionOf(rule: Rule, now: number): Sql {
  const wanted = typeof rule.value === 'string' ? plain(rule.value) : Number(rule.value);
  const some = (test: Sql) => sql`EXISTS (SELECT 1 FROM (${values[rule.field]}) WHERE ${test})`;
  const equal = some(sql`value = ${wanted}`);
  const containing = some(sql`instr(value, ${wanted}) > 0`);
  const recent = some(sql`value >= ${now - Number(wanted) * day}`);
  return {
    equalTo: equal,
    notEqualTo: sql`NOT ${equal}`,
    containing,
    notContaining: sql`NOT ${containing}`,
    startingWith: some(sql`instr(value, ${wanted}) = 1`),
    atLeast: some(sql`value >= ${wanted}`),
    atMost: some(sql`value <= ${wanted}`),
    withinDays: recent,
    notWithinDays: sql`NOT ${recent}`,
  }[rule.is];
}

export function smartQuery({ all, any, sort, limit }: SmartRules, now: number): Sql {
  const conditionsOf = (rules: Rule[]) => rules.map((rule) => conditionOf(rule, now));
  // A random order that changes by the day, so that the pages of one listing belong together.
  const shuffled = sql`scrambled(t.id || ${Math.floor(now / day)}), t.id`;
  return sql`
    SELECT t.number, t.id, t.duration, t.coverId FROM ${tracksWithMarks}
    WHERE t.isListed = 1 AND ${joined('AND', conditionsOf(all))} AND (${joined('OR', conditionsOf(any))})
    ORDER BY ${sort === 'random' ? shuffled : new Sql(trackOrders[sort])} LIMIT ${limit}`;
}
