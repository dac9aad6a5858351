export interface Field<Name extends string = string> {
  name: Name;
  label: string;
  /** Text unless given. A `list` is typed with commas, `several` are ticked, and a `command` shows a list as a shell would. */
  kind?: 'paragraph' | 'secret' | 'command' | 'number' | 'list' | 'flag' | 'choice' | 'several';
  choices?: [value: string | number | boolean | string[], title: string][];
  /** What one of the number that is shown counts in the API, such as 60 for minutes. */
  unit?: number;
  /** For a choice, the title of choosing nothing. */
  placeholder?: string;
  hint?: string;
  isWide?: boolean;
}

/** The values that differ. One that has been taken away is `null`, or what `emptied` makes of the old one. */
export function changesIn<Values extends object>(
  before: Values,
  after: Values,
): { [Name in keyof Values]?: Values[Name] | null };
export function changesIn<Values extends object>(
  before: Values,
  after: Values,
  emptied: (old: unknown) => unknown,
): Partial<Values>;
export function changesIn(
  before: Record<string, unknown>,
  after: Record<string, unknown>,
  emptied = (_old: unknown): unknown => null,
) {
  const names = Object.keys({ ...before, ...after }).filter(
    (name) => JSON.stringify(before[name]) !== JSON.stringify(after[name]),
  );
  return Object.fromEntries(names.map((name) => [name, after[name] ?? emptied(before[name])]));
}
