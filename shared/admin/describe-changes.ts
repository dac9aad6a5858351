/** An edit in a few words, for the audit log. */
export const describeChanges = (edit: Record<string, string | number | null | undefined>) =>
  Object.entries(edit)
    .flatMap(([name, value]) => (value === undefined ? [] : `${name}: ${value ?? 'unset'}`))
    .join(', ');
