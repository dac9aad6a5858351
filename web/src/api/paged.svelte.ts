import { SvelteMap } from 'svelte/reactivity';
import { Resource } from './resource.svelte.ts';

const pageSize = 120;
const maxPages = 30;

type Read<Item> = (window: {
  offset: number;
  limit: number;
  count?: string;
}) => Promise<{ items: Item[]; total?: number }>;

/** A list of any length, of which only the pages that are looked at are read and held. */
export class Paged<Item> {
  readonly total: Resource<number>;
  readonly #read: Read<Item>;
  readonly #pages = new SvelteMap<number, Item[]>();
  #asked = new Set<number>();
  #shown = [0];

  constructor(read: Read<Item>) {
    this.#read = read;
    this.total = new Resource(async () => {
      const asked = new Set([0]);
      this.#asked = asked;
      const { items, total = 0 } = await read({ offset: 0, limit: pageSize, count: 'true' });
      if (asked !== this.#asked) return total;
      // What is on screen stays there until it has been read again.
      for (const page of this.#pages.keys()) if (!this.#shown.includes(page)) this.#pages.delete(page);
      this.#pages.set(0, items);
      for (const page of this.#shown) this.#load(page);
      return total;
    });
  }

  at = (index: number) => this.#pages.get(Math.floor(index / pageSize))?.[index % pageSize];

  /** Reads what is missing of the stretch that is on screen. */
  show = (first: number, last: number) => {
    const [from, to] = [Math.floor(first / pageSize), Math.floor(last / pageSize)];
    this.#shown = Array.from({ length: to - from + 1 }, (_, step) => from + step);
    for (const page of this.#shown) this.#load(page);
  };

  #load(page: number) {
    const asked = this.#asked;
    if (asked.has(page)) return;
    asked.add(page);
    this.#read({ offset: page * pageSize, limit: pageSize }).then(
      ({ items }) => {
        if (asked !== this.#asked) return;
        this.#pages.set(page, items);
        const old = [...this.#pages.keys()].filter((held) => !this.#shown.includes(held)).slice(0, -maxPages);
        for (const held of old) this.#pages.delete(held) && asked.delete(held);
      },
      () => asked.delete(page),
    );
  }
}
