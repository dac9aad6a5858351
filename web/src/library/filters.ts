// The address holds what a list is narrowed to and sorted by, so that Back and a reload find it again.
import { route } from '../route.svelte.ts';

export const libraryInAddress = () => route.query.get('libraryId') ?? undefined;

export function filterInAddress() {
  const decade = Number(route.query.get('decade')) || undefined;
  return {
    libraryId: libraryInAddress(),
    genre: route.query.get('genre') ?? undefined,
    fromYear: decade,
    toYear: decade && decade + 9,
  };
}

/** The first of the sorts, unless the address names another. */
export function sortInAddress<Sort extends string>(sorts: Record<Sort, string>): Sort | undefined {
  const known = Object.keys(sorts).filter((name): name is Sort => name in sorts);
  return known.find((name) => name === route.query.get('sort')) ?? known[0];
}
