import { EventEmitter, once } from 'node:events';
import { DatabaseSync } from 'node:sqlite';
import type { Image } from 'dynalite/db/index.js';

export interface Write {
  table: string;
  before?: Image;
  after?: Image;
  at: number;
}

export type Entry = Write & { sequence: number };

/** Every write to the table, kept until the stream has delivered it. */
export function openJournal(path: string) {
  const database = new DatabaseSync(path);
  database.exec(`
    PRAGMA journal_mode = WAL;
    PRAGMA synchronous = NORMAL;
    CREATE TABLE IF NOT EXISTS writes (sequence INTEGER PRIMARY KEY AUTOINCREMENT, write TEXT NOT NULL)`);
  const insert = database.prepare('INSERT INTO writes (write) VALUES (?)');
  const select = database.prepare('SELECT sequence, write FROM writes WHERE sequence < ? ORDER BY sequence LIMIT ?');
  const remove = database.prepare('DELETE FROM writes WHERE sequence <= ?');
  const beingApplied = new Set<number>();
  const events = new EventEmitter();

  const entriesBefore = (end: number, limit: number): Entry[] =>
    select.all(end, limit).map(({ sequence, write }) => ({ ...JSON.parse(String(write)), sequence }));

  /** One that is still being applied holds back those behind it. */
  const oldest = (limit: number) => entriesBefore(Math.min(Number.MAX_SAFE_INTEGER, ...beingApplied), limit);

  return {
    /** Notes a write, then applies it. A kill in between is mended by applying the journal again. */
    async record(write: Write, apply: () => Promise<void>) {
      const sequence = Number(insert.run(JSON.stringify(write)).lastInsertRowid);
      beingApplied.add(sequence);
      try {
        await apply();
      } finally {
        beingApplied.delete(sequence);
        events.emit('applied', write);
      }
    },

    all: () => entriesBefore(Number.MAX_SAFE_INTEGER, -1),

    /** Waits until there is at least one entry. */
    async next(limit: number, signal: AbortSignal): Promise<Entry[]> {
      for (;;) {
        const entries = oldest(limit);
        if (entries.length > 0) return entries;
        await once(events, 'applied', { signal });
      }
    },

    /** Waits for a write that is applied from now on and fits, for at most that long. */
    async waitFor(fits: (write: Write) => boolean, time: number) {
      const { promise, resolve } = Promise.withResolvers<void>();
      const timer = setTimeout(resolve, time);
      const look = (write: Write) => fits(write) && resolve();
      events.on('applied', look);
      await promise;
      events.off('applied', look);
      clearTimeout(timer);
    },

    forgetThrough: (sequence: number) => void remove.run(sequence),
    close: () => database.close(),
  };
}

export type Journal = ReturnType<typeof openJournal>;
