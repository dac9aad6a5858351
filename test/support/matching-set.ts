import { readFileSync } from 'node:fs';
import { ranked, thresholds } from '../../shared/matching/confidence.ts';

/** How the matcher does on one part of the model-labelled set in test/data/matching. */
export function scoreOn(part) {
  const lines = readFileSync(new URL(`../data/matching/${part}.jsonl`, import.meta.url), 'utf8')
    .trim()
    .split('\n');
  const results = lines.map(JSON.parse).map(({ wanted, candidates }) => {
    const offered = ranked(wanted, candidates, (candidate) => candidate).slice(0, 5);
    const taken = offered[0]?.confidence >= thresholds.sure ? offered[0].thing : undefined;
    return {
      wanted,
      candidates,
      taken,
      isFindable: candidates.some(({ right }) => right),
      isOffered: offered.some(({ thing }) => thing.right),
    };
  });
  const count = (fits) => results.filter(fits).length;
  return {
    results,
    entries: results.length,
    findable: count(({ isFindable }) => isFindable),
    taken: count(({ taken }) => taken),
    right: count(({ taken }) => taken?.right),
    inReview: count(({ taken, isOffered }) => !taken && isOffered),
  };
}
