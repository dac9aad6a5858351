import { SvelteMap } from 'svelte/reactivity';
import { post } from '../offline/outbox.svelte.ts';

export interface Markable {
  id: string;
  starredAt?: string;
  rating?: number;
}

/** What has been marked here since the page was loaded, which is newer than the lists that are held. */
const own = new SvelteMap<string, { starred?: boolean; rating?: number }>();

export const isStarred = ({ id, starredAt }: Markable) => own.get(id)?.starred ?? starredAt !== undefined;
export const ratingOf = ({ id, rating = 0 }: Markable) => own.get(id)?.rating ?? rating;

export function mark({ id }: Markable, mark: { starred?: boolean; rating?: number }) {
  own.set(id, { ...own.get(id), ...mark });
  return post({ is: 'mark', id, mark });
}
