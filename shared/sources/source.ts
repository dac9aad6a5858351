import type { FetchOptions } from '../ingest/options.ts';
import type { Chapter, Tags } from '../media/tags.ts';
import type { Guard } from '../outbound/guard.ts';
import type { Link } from './link.ts';

export interface SourceContext {
  guard: Guard;
  options: FetchOptions;
  signal: AbortSignal;
  /** A path in the attempt's scratch folder. */
  pathOf(name: string): string;
  log(line: string): void;
}

/** Nothing is fetched in bulk until a stream is opened. */
export type MediaStream = () => Promise<{ size?: number; chunks: AsyncIterable<Uint8Array> }>;

export interface Subtitle {
  language: string;
  url: string;
}

export interface Media {
  is: 'media';
  /** Names the recording whatever link led to it. A library holds each key once. */
  key: string;
  audio: MediaStream;
  /** Where a site serves the picture apart from the sound. */
  video?: MediaStream;
  /** The title of last resort. */
  name: string;
  /** The link says that it is sound or video, so bytes that are not must be damaged. */
  claimsToBeMedia: boolean;
  /** A site's stream, cut for its own player, rather than somebody's finished file. */
  isSiteStream: boolean;
  /** What the site says. The file's own tags go first. */
  tags: Tags;
  duration?: number;
  chapters: Chapter[];
  /** The best first. */
  coverUrls: string[];
  /** The best first: a creator's before automatic ones. */
  subtitles: Subtitle[];
}

export interface Playlist {
  is: 'playlist';
  title?: string;
  entries: { link: Link; title?: string }[];
}

/** Says what is behind a link, or `undefined` to leave it to the next source. */
export type Source = (link: Link, context: SourceContext) => Promise<Media | Playlist | undefined>;
