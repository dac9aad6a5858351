/** In the manner of a JSON merge patch: `null` takes a value away, and what is left out stays. */
export type Patch<Values> = { [Name in keyof Values]?: Values[Name] | null };

export function patched<Values extends object>(values: Values, patch: Patch<Values>): Values;
export function patched(values: object, patch: object) {
  const given = Object.entries(patch).filter(([, value]) => value !== undefined);
  const merged = Object.entries({ ...values, ...Object.fromEntries(given) });
  return Object.fromEntries(merged.filter(([, value]) => value !== null));
}
