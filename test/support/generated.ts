// Values for a JSON Schema: mostly what it allows, at its edges, and now and then what it does not.

/** None names a host, so no request made from them leads anywhere but to the test's own site. */
const awkwardTexts = [
  ...[
    '',
    ' ',
    'a',
    '0',
    '-1',
    'null',
    '__proto__',
    'constructor',
    "'; --",
    '"',
    '%',
    '\\',
    '\0',
    '\n',
    '\ud800',
    '日本語',
  ],
  ...['../..', '/', '<script>', '*', '(', '{query}', '0000-00-00', '9999-12-31T23:59:59Z', 'e30='],
];
const awkwardNumbers = [0, 1, -1, 0.5, 2 ** 31, 2 ** 53 - 1, 1e21, 1e308, 5e-324];
const wrongValues = [null, true, 0, '', [], {}, [[]], { length: 1 }];

/** `known` has things that exist, by the pattern of the names that they go under. */
export function generatorOf({ below, pick }, known) {
  function textFor(schema, name) {
    if (schema.format === 'date-time')
      return pick(['2026-01-02T03:04:05Z', '0000-01-01T00:00:00Z', '9999-12-31T23:59:59Z']);
    const fitting = known.find(([pattern]) => pattern.test(name) || pattern.test(schema.pattern ?? ''))?.[1];
    if (fitting && below(5) > 0) return pick(fitting);
    const longest = Math.min(schema.maxLength ?? 3000, 3000);
    return below(4) > 0 ? pick(awkwardTexts) : pick(['x', '日', '%']).repeat(longest);
  }

  function valueFor(schema, name = '', depth = 0) {
    if (below(40) === 0 || depth > 5) return pick(wrongValues);
    const branches = schema.anyOf ?? schema.oneOf;
    if (branches) return valueFor(pick(branches), name, depth);
    if ('const' in schema) return schema.const;
    if (schema.enum) return pick(schema.enum);
    const type = pick([schema.type ?? ['string', 'number', 'object']].flat());
    if (type === 'null') return null;
    if (type === 'boolean') return below(2) === 0;
    if (type === 'string') return textFor(schema, name);
    if (type === 'array') {
      const length = Math.min(schema.maxItems ?? Infinity, (schema.minItems ?? 0) + below(3));
      return Array.from({ length }, (_, at) =>
        valueFor(schema.prefixItems?.[at] ?? schema.items ?? {}, name, depth + 1),
      );
    }
    if (type === 'object') {
      const fields = Object.entries(schema.properties ?? {});
      const chosen = fields.filter(([field]) => schema.required?.includes(field) || below(fields.length) < 2);
      if (!schema.properties) chosen.push([pick(awkwardTexts), schema.additionalProperties ?? {}]);
      return Object.fromEntries(chosen.map(([field, inner]) => [field, valueFor(inner, field, depth + 1)]));
    }
    const { minimum = -Infinity, maximum = Infinity } = schema;
    const isAllowed = (number) =>
      number >= minimum && number <= maximum && (type === 'number' || Number.isInteger(number));
    return pick([minimum, maximum, ...awkwardNumbers].filter((number) => Number.isFinite(number) && isAllowed(number)));
  }
  return valueFor;
}
