// Finding a request's route, for every protocol that has paths.

import type { Request } from './http.ts';

export type Found<Route> =
  | { route: Route; params: Record<string, string> }
  /** The methods that the path does take; none if it is unknown. */
  | { route?: undefined; allowed: string[] };

/**
 * Keys read `GET /items/{id}`, and `{path+}` takes slashes too. The first match wins, so `/items/latest` must stand
 * before `/items/{id}`.
 */
export function createRouteFinder<Route>(routes: Record<string, Route>, { prefix = '', anyCase = false } = {}) {
  const folded = (text: string) => (anyCase ? text.toUpperCase() : text);
  const table = Object.entries(routes).map(([key, route]) => {
    const [method = '', template = ''] = key.split(' ');
    const [start = ''] = template.split('{', 1);
    let pattern: RegExp | undefined;
    function match(path: string) {
      pattern ??= patternOf(prefix + template, anyCase);
      return pattern.exec(path);
    }
    return { method, route, match, start: folded(prefix + start) };
  });

  return ({ method, path }: Pick<Request, 'method' | 'path'>): Found<Route> => {
    // A pattern is costly to compile, and how a path starts rules out nearly all of them.
    const spelling = folded(path);
    const near = table.filter(({ start }) => spelling.startsWith(start));
    const found = near.find((entry) => entry.method === method && entry.match(path));
    if (found) return { route: found.route, params: { ...found.match(path)?.groups } };
    return { allowed: [...new Set(near.filter(({ match }) => match(path)).map((entry) => entry.method))] };
  };
}

function patternOf(template: string, anyCase: boolean) {
  const source = template
    .replaceAll('.', '\\.')
    .replace(/\{(\w+)\+\}/g, '(?<$1>.+)')
    .replace(/\{(\w+)\}/g, '(?<$1>[^/]+)');
  return new RegExp(`^${source}/?$`, anyCase ? 'i' : '');
}
