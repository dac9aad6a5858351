// How sure it is that a recording is the one that a playlist asks for. Each sign gives a factor from 0 to 1.

import type { Sought } from './sought.ts';
import { tidyIsrc } from './sought.ts';
import { isLatin, likeness, spelled } from './spelling.ts';
import {
  isVideo,
  particularsOf,
  substanceOf,
  versionsIn,
  versionsOfAlbum,
  versionsOfArtist,
  withEditsAsRemixes,
} from './versions.ts';

/** A match from here up is taken. Down to `doubtful`, it waits for the user. */
export const thresholds = { sure: 0.8, doubtful: 0.35 };

const brackets = /[([{【〔《]([^()[\]{}【】〔〕《》]*)[)\]}】〕》]|[「『"“«]([^」』"”»]*)[」』"”»]/g;

const trackNumber = /^(0\d|\d\d?(?=\. | - ))[. -]+(?=\S)/;
/** Such a remark has brackets and quotation marks of its own inside. */
const soundtrack =
  /\s[-–—]\s(theme )?from\s[^-–—]*|[([【](from\s|из\s|[^()[\]【】]*(主題|主题|插曲|片尾曲|電影|电影|より))[^)\]】]*[)\]】]/gi;

/** The title proper, and the remarks around it: in brackets, behind a dash, or from "feat." on. */
export function partsOfTitle(title: string): string[] {
  const text = title.normalize('NFKC').replace(trackNumber, '').replace(soundtrack, ' ');
  const bare = text.replace(brackets, ' | ').split(/\s[-–—/~]+\s|\||\s(?=(?:feat|ft|featuring)\b)/i);
  const enclosed = [...text.matchAll(brackets)].map(([, remark, quoted]) => remark ?? quoted ?? '');
  const parts = [...bare, ...enclosed].map((part) => part.trim()).filter((part) => spelled(part));
  return parts.length > 0 ? parts : [title];
}

export const artistsIn = (credit = '') =>
  credit
    .normalize('NFKC')
    .split(/[,;/&()（）、×]|\s(?:and|x|y|e|et|и|و|with|vs|feat|ft|featuring)\.?\s/i)
    .map((name) => name.trim())
    .filter(Boolean);

/** Every way in which a credit can be named: whole, each of its artists, and each script of a name in two. */
function namesIn(credit = ''): string[] {
  const names = [credit, ...artistsIn(credit)].map(spelled);
  const halves = names
    .filter((name) => !isLatin(name))
    .flatMap((name) => [name.replace(/[a-z0-9]/g, ''), name.replace(/[^a-z0-9 ]/g, '')]);
  return [
    ...new Set([...names, ...halves].map((name) => name.trim().replace(/^the | (official|music|vevo)$/g, ''))),
  ].filter(Boolean);
}

/** Returns `words` without `part`, or `undefined` if that is not in it as whole words. */
function without(words: string, part: string): string | undefined {
  const [padded, needle] = isLatin(part) ? [` ${words} `, ` ${part} `] : [words, part];
  return part && padded.includes(needle) ? padded.replace(needle, ' ').trim() : undefined;
}

interface Title {
  proper: string;
  remarks: string[];
  /** What stands beside the other's title with no bracket or dash to set it off. */
  surplus?: string;
}

/** Reads a title in the light of the other, since "Hello Karaoke" and "Artist「Hello」" do not show where theirs is. */
function titleOf(own: string[], other: string[]): Title {
  const [first = '', ...remarks] = own;
  const [wanted = ''] = other;
  const whole = own.filter((part) => substanceOf(part) === part && versionsIn(part).length === 0);
  if (
    whole.length > 1 &&
    [whole, whole.toReversed()].some(
      (parts) => likeness(parts.join(' '), wanted) >= Math.max(0.9, likeness(first, wanted)),
    )
  )
    return { proper: wanted, remarks: own.filter((part) => !whole.includes(part)) };
  if (
    [...other, other.join(' ')].some(
      (part) => likeness(first, part) >= 0.85 && (part === wanted || substanceOf(part) === part),
    )
  )
    return { proper: first, remarks };
  const same = remarks.find((remark) => likeness(remark, wanted) >= 0.85);
  if (same) return { proper: same, remarks: own.filter((part) => part !== same) };
  const surplus = without(first, wanted);
  return surplus === undefined ? { proper: first, remarks } : { proper: wanted, remarks, surplus };
}

const numerals = ['i', 'ii', 'iii', 'iv', 'v', 'vi', 'vii', 'viii', 'ix'];

/** "Part II" reads as "Pt. 2" does. */
const spelledWithFigures = (part: string) =>
  (spelled(part) || part)
    .replace(/\bpart\b/g, 'pt')
    .replace(/(?<=\b(?:pt|no|vol|\d+) )[ivx]+\b|\b(?:ii|iii|iv)\b/g, (numeral) =>
      String(numerals.indexOf(numeral) + 1 || numeral),
    );
const numbersIn = (words: string[]) => words.join(' ').match(/\d+/g) ?? [];

/** What a title and its surroundings say of the recording. */
function read(song: Sought, other: Sought) {
  const [own, others] = [song, other].map(({ title }) => partsOfTitle(title).map(spelledWithFigures));
  const { proper, surplus = '', ...title } = titleOf(own ?? [], others ?? []);
  // One that repeats the title in other letters says nothing.
  const remarks = title.remarks.filter((remark) => likeness(remark, proper) < 0.75).map(withEditsAsRemixes);
  const artists = [...namesIn(song.artist), ...namesIn(other.artist)];
  const substance = (remark: string) =>
    substanceOf(artists.reduce((words, name) => without(words, name) ?? words, remark));
  const said = [...remarks, surplus].map(substance).filter(Boolean);
  const plainly = (words: string) =>
    words !== '' && versionsIn(words).length === 0 && isLatin(words) === isLatin(proper);
  const isVersion = said.some((words) => versionsIn(words).length > 0);
  return {
    proper,
    said: said.length,
    // What is live may as well be acoustic.
    named: said.flatMap(versionsIn).filter((version, _, all) => version !== 'acoustic' || !all.includes('live')),
    implied: [...versionsOfAlbum(song.album ?? ''), ...versionsOfArtist(song.artist ?? '')],
    particulars: isVersion ? said.flatMap(particularsOf) : [],
    subtitles: isVersion ? [] : remarks.map(substance).filter(plainly),
    // Latin words beside a title in another script are as a rule its translation, and many words its subtitle.
    unexplained: isVersion
      ? ''
      : said.filter((words) => !isLatin(words) || (isLatin(proper) && words.split(' ').length < 4)).join(' '),
    hasSurplus: plainly(substance(surplus)),
  };
}

type Reading = ReturnType<typeof read>;

function byTitle(a: Reading, b: Reading): number {
  const [these, those] = [a, b].map(({ proper, subtitles }) => numbersIn([proper, ...subtitles]).join());
  if (these && those && these !== those) return 0.3;
  const isSequel = numbersIn([a.proper]).join() !== numbersIn([b.proper]).join();
  const alike = Math.min(likeness(a.proper, b.proper), isSequel ? 0.7 : 1);
  const isOneScript = isLatin(a.proper) === isLatin(b.proper);
  const isOneSlip = !isOneScript || (1 - alike) * a.proper.length < 1.9;
  const proper = alike === 1 ? 1 : alike >= (isOneScript ? 0.85 : 0.75) ? (isOneSlip ? 0.93 : 0.85) : alike * 0.7;
  const [one, other] = [a.subtitles.join(' '), b.subtitles.join(' ')];
  const subtitle =
    one === other || likeness(one, other) >= 0.8 ? 1 : one && other ? 0.6 : these === those ? 0.88 : 0.75;
  return proper * subtitle * (a.hasSurplus || b.hasSurplus ? 0.55 : 1);
}

function byVersion(a: Reading, b: Reading): number {
  const lacks = (one: Reading, other: Reading, signs: 'named' | 'implied') =>
    one[signs].some((version) => ![...other.named, ...other.implied].includes(version));
  if (lacks(a, b, 'named') || lacks(b, a, 'named')) return 0.3;
  if (lacks(b, a, 'implied')) return 0.6;
  // What was found may not name its album.
  if (lacks(a, b, 'implied')) return 0.85;
  if (a.particulars.length + b.particulars.length === 0 || a.particulars.some((word) => b.particulars.includes(word)))
    return 1;
  return a.particulars.length > 0 && b.particulars.length > 0 ? 0.4 : 0.85;
}

function byArtist(sought: Sought, found: Sought): number {
  const [these, those] = [namesIn(sought.artist), namesIn(found.artist)];
  if (these.length === 0 || those.length === 0) return 0.7;
  const [whole = '', lead = whole] = these;
  const closest = (names: string[]) =>
    Math.max(...names.flatMap((a) => those.map((b) => likeness(a, b) + (isLatin(a) === isLatin(b) ? 0 : 0.1))));
  if (closest([whole, lead]) >= 1) return 1;
  const initialled = (name: string) => name.replace(/^(\S)\S* (?=\S{4,}$)/, '$1 ');
  if (closest(these) >= 0.84 || these.some((name) => those.map(initialled).includes(initialled(name)))) return 0.93;
  if (these.some((name) => without(spelled(found.title), name) !== undefined && !spelled(sought.title).includes(name)))
    return 0.9;
  if (these.some((a) => those.some((b) => (without(a, b) ?? without(b, a)) !== undefined))) return 0.88;
  // A name in another script may well be the same. Then the length has to agree.
  const areComparable = these.some((a) => those.some((b) => isLatin(a) === isLatin(b)));
  return areComparable ? 0.3 : 0.82;
}

function byLength({ duration: wanted }: Sought, { duration, title }: Sought): number {
  if (!wanted || !duration) return 0.93;
  const gap = Math.abs(duration - wanted);
  if (gap <= 3) return 1 - gap / 1000;
  if (gap <= 8) return 0.96;
  // A video often has something before its song, or after it.
  if (isVideo(title) && duration > wanted && gap <= wanted / 4) return 0.9;
  return gap <= 15 ? 0.86 : gap <= 30 ? 0.7 : gap <= wanted / 2 ? 0.5 : 0.2;
}

/**
 * A remark that only one has may name a version in words that are not known here, so the length has to agree. An
 * instrumental has the very same length, and few words for that are known outside Latin letters.
 */
function byRemarks(sought: Reading, found: Reading, length: number): number {
  if (sought.unexplained === found.unexplained) return found.said > sought.said ? 0.995 : 1;
  return length > 0.99 && isLatin(found.unexplained) ? 0.99 : 0.8;
}

export function confidenceOf(sought: Sought, found: Sought): number {
  const length = byLength(sought, found);
  if (sought.isrc && found.isrc && tidyIsrc(sought.isrc) === tidyIsrc(found.isrc)) return length > 0.2 ? 1 : 0.7;
  const [a, b] = [read(sought, found), read(found, sought)];
  const album =
    sought.album && found.album && likeness(spelled(sought.album), spelled(found.album)) >= 0.9 ? 0.99 : 0.98;
  return (
    Math.round(
      1000 * byTitle(a, b) * byVersion(a, b) * byArtist(sought, found) * length * album * byRemarks(a, b, length),
    ) / 1000
  );
}

/** Those that are worth a look, the best first. Of two that are as good the shorter leads, since concerts and videos run long. */
export const ranked = <Thing>(sought: Sought, things: Thing[], songOf: (thing: Thing) => Sought) =>
  things
    .map((thing) => ({ thing, confidence: confidenceOf(sought, songOf(thing)) }))
    .filter(({ confidence }) => confidence >= thresholds.doubtful)
    .sort((a, b) => b.confidence - a.confidence || (songOf(a.thing).duration ?? 0) - (songOf(b.thing).duration ?? 0));
