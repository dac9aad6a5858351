import { Resource } from './resource.svelte.ts';

const pageSize = 50;

type Read<Item> = (paging: { cursor?: string; limit: number }) => Promise<{ items: Item[]; next: string | null }>;

/** The first pages of a list that goes by a cursor, and one more whenever it is asked for. */
export class Pages<Item> {
  #count = $state(1);
  readonly read: Resource<{ items: Item[]; hasMore: boolean }>;

  constructor(read: Read<Item>) {
    this.read = new Resource(async () => {
      const items: Item[] = [];
      let cursor: string | null | undefined;
      for (let left = this.#count; left > 0 && cursor !== null; left--) {
        const page = await read({ cursor, limit: pageSize });
        items.push(...page.items);
        cursor = page.next;
      }
      return { items, hasMore: cursor !== null };
    });
  }

  more = () => void this.#count++;
}
