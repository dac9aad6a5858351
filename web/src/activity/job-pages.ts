import { call, type Query } from '../api/client.ts';
import { Pages } from '../api/pages.svelte.ts';
import { live } from './live.svelte.ts';

/** What is read goes into `live`, which keeps it current. */
export const jobPages = (filter: () => Query<'GET /api/jobs'>) =>
  new Pages(async (paging) => {
    const { items, next } = await call('GET /api/jobs', { query: { ...filter(), ...paging } });
    return { items: items.map(live.learn), next };
  });
