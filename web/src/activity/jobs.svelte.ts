import { call, type Query } from '../api/client.ts';
import { Resource } from '../api/resource.svelte.ts';
import { live } from './live.svelte.ts';

const pageSize = 50;

/** The first pages of a list of jobs. What is read goes into `live`, which keeps it current. */
export class JobPages {
  #pages = $state(1);
  readonly read: Resource<{ ids: string[]; hasMore: boolean }>;

  constructor(filter: () => Query<'GET /api/jobs'>) {
    this.read = new Resource(async () => {
      const query = { ...filter(), limit: pageSize };
      const ids: string[] = [];
      let cursor: string | undefined;
      for (let left = this.#pages; left > 0 && (cursor || ids.length === 0); left--) {
        const { items, next } = await call('GET /api/jobs', { query: { ...query, cursor } });
        ids.push(...items.map((job) => live.learn(job).id));
        cursor = next ?? undefined;
      }
      return { ids, hasMore: cursor !== undefined };
    });
  }

  more = () => void this.#pages++;
}
