import { call } from '../api/client.ts';
import { Resource } from '../api/resource.svelte.ts';

/** Longer than the pause between two keys, since each search is a question to other people's servers. */
const typingTime = 500;

/** The library's results come at once, from a search of their own. These take their place when they are in. */
export function searchProviders(typed: () => string) {
  const providers = new Resource(() => call('GET /api/providers'));
  const isWanted = $derived(typed().length > 1 && providers.value?.items.some(({ enabled }) => enabled) === true);
  let q = $state('');
  $effect(() => {
    const wanted = isWanted ? typed() : '';
    const timer = setTimeout(() => (q = wanted), typingTime);
    return () => clearTimeout(timer);
  });

  const search = new Resource(async () => {
    const query = { q, limit: 30 };
    return { ...query, found: query.q ? await call('GET /api/search', { query }).catch(() => undefined) : undefined };
  });
  const answer = $derived(search.value?.q === typed() ? search.value : undefined);
  const isLate = $derived(answer?.found?.providers?.some(({ isStillSearching }) => isStillSearching) === true);
  search.pollWhile(() => isLate, 3000);

  return {
    get found() {
      return answer?.found;
    },
    get isAsking() {
      return isWanted && (!answer || isLate);
    },
  };
}
