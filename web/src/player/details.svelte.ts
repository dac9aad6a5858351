// What is known of the playing track beyond its row in a list: its waveform, chapters and words.
import { secondsOnClock } from '../../../shared/clients/clock.ts';
import { call, urlOf } from '../api/client.ts';
import { connection } from '../api/connection.svelte.ts';
import type { Track } from '../api/types.ts';
import { player } from './player.svelte.ts';

interface Line {
  /** In seconds. Lyrics may have no times. */
  start?: number;
  end?: number;
  text: string;
}

interface Words {
  label: string;
  language?: string;
  lines: Line[];
}

function cuesIn(vtt: string): Line[] {
  return [...vtt.matchAll(/^([\d:.]+) --> ([\d:.]+).*\n((?:.+\n?)+)/gm)].map(([, from = '', to = '', text = '']) => {
    const [start, end] = [secondsOnClock(from), secondsOnClock(to)];
    // The browser's own reader takes out the cue's markup.
    return { start, end, text: new VTTCue(start, end, text.trim()).getCueAsHTML().textContent ?? '' };
  });
}

async function wordsOf(track: Track, sidecars: string[]): Promise<Words[]> {
  // The server may find those that a song lacks.
  const mayHaveLyrics = track.hasLyrics || (!track.subscriptionId && connection.isOnline);
  const { lines = [] } = mayHaveLyrics ? await call('GET /api/tracks/{id}/lyrics', { params: track }) : {};
  const lyrics = lines.length > 0 ? [{ label: 'Lyrics', lines }] : [];
  const transcripts = (connection.isOnline ? sidecars : []).flatMap((path) => {
    const language = /\.([\w-]+)\.vtt$/.exec(path)?.[1];
    if (!language) return [];
    const reading = fetch(urlOf('GET /api/files/download', { query: { path } })).then((response) => response.text());
    return [reading.then((vtt) => ({ label: `Transcript (${language})`, language, lines: cuesIn(vtt) }))];
  });
  return [...lyrics, ...(await Promise.all(transcripts))];
}

class Details {
  peaks = $state.raw<number[]>([]);
  chapters = $state.raw<{ start: number; title: string }[]>([]);
  words = $state.raw<Words[]>([]);
  readonly chapter = $derived(this.chapters.findLast(({ start }) => start <= player.engine.position + 0.05));

  /** Each is an extra, and one that cannot be had is done without. */
  load(track: Track) {
    let isCurrent = true;
    const take = <Value>(reading: Promise<Value>, use: (value: Value) => unknown) =>
      reading.then(
        (value) => isCurrent && use(value),
        () => {},
      );
    [this.peaks, this.chapters, this.words] = [[], [], []];
    void take(call('GET /api/tracks/{id}', { params: track }), ({ hasWaveform }) => {
      if (hasWaveform)
        void take(call('GET /api/tracks/{id}/waveform', { params: track }), ({ peaks }) => (this.peaks = peaks));
    });
    const readWords = (sidecars: string[]) => take(wordsOf(track, sidecars), (words) => (this.words = words));
    // A provider's song has no item until it has been fetched.
    if (track.provider) void readWords([]);
    else
      void take(call('GET /api/items/{id}', { params: track }), ({ chapters, sidecars }) => {
        this.chapters = chapters;
        void readWords(sidecars);
      });
    return () => {
      isCurrent = false;
    };
  }
}

export const details = new Details();
