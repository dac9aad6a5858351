import { missing } from '../../shared/faults.ts';
import type { Reply, Request } from '../http.ts';
import type { Deps } from './deps.ts';
import { problem } from './replies.ts';
import type { Route } from './route.ts';

/** Finds a request's route in a table whose keys read `GET /api/jobs/{id}`. */
export function createRouter(routes: Record<string, Route>, deps: Deps) {
  const table = Object.entries(routes).map(([key, route]) => {
    const [method, template = ''] = key.split(' ');
    const source = template.replaceAll('.', '\\.').replace(/\{(\w+)\}/g, '(?<$1>[^/]+)');
    return { method, route, pattern: new RegExp(`^${source}/?$`) };
  });

  return async (request: Request): Promise<Reply> => {
    const atPath = table.filter(({ pattern }) => pattern.test(request.path));
    const match = atPath.find(({ method }) => method === request.method);
    if (match) return match.route.serve(deps, request, { ...match.pattern.exec(request.path)?.groups });
    if (atPath.length === 0) throw missing('route', '/api/openapi.json lists them.');
    const allow = atPath.map(({ method }) => method).join(', ');
    return problem(405, 'method_not_allowed', `This route takes ${allow}.`, { headers: { allow } });
  };
}
