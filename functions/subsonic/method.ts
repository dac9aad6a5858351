import { z } from 'zod';
import type { User } from '../../shared/accounts/users.ts';
import type { Catalog } from '../../shared/catalog/catalog.ts';
import { invalid, missing } from '../../shared/faults.ts';
import type { Reply, Request } from '../http.ts';
import type { ListeningDeps } from '../listening-deps.ts';

export interface Call {
  deps: ListeningDeps;
  user: User;
  catalog: Catalog;
  request: Request;
}

/** What goes into the envelope, or a reply of another kind, or nothing to say but "ok". */
type Answer = Record<string, unknown> | Reply | undefined;

export type Method = (call: Call, params: URLSearchParams) => Promise<Answer>;

/** A method and its parameters. One that is a list takes every repeat; an empty value counts as absent. */
export function method<Shape extends z.ZodRawShape>(
  shape: Shape,
  answer: (params: z.output<z.ZodObject<Shape>>, call: Call) => Answer | Promise<Answer>,
): Method {
  const schema = z.object(shape);
  return async (call, params) => {
    const given = Object.entries(shape).map(([name, field]) => {
      const values = params.getAll(name).filter(Boolean);
      return [name, field instanceof z.ZodArray ? values : values[0]];
    });
    const { data, error } = schema.safeParse(Object.fromEntries(given));
    if (!error) return answer(data, call);
    const name = String(error.issues[0]?.path[0]);
    throw invalid(name, params.get(name) ? (error.issues[0]?.message ?? '') : 'this parameter is required');
  };
}

/** A method that only does something. */
export const command = <Shape extends z.ZodRawShape>(
  shape: Shape,
  act: (params: z.output<z.ZodObject<Shape>>, call: Call) => Promise<unknown>,
) => method(shape, async (params, call) => void (await act(params, call)));

/** An id that we never gave out is not malformed, but unknown. */
export const AnyId = z.string().max(100);
export const Whole = z.coerce
  .number()
  .int()
  .min(0)
  .max(2 ** 52);
export const Offset = Whole.default(0);
export const Flag = z.stringbool();

/** A count that is too high is cut, not refused: apps ask for a million to mean all. */
export const count = (usual: number, most = 500) => Whole.default(usual).transform((wanted) => Math.min(wanted, most));

export function found<Thing>(thing: Thing | undefined, kind: string): Thing {
  if (thing === undefined) throw missing(kind, 'It may have been deleted.');
  return thing;
}
