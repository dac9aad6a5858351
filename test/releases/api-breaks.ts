// Where a program that was written against one OpenAPI document would fail against another.

const branchesOf = (schema) => (schema.anyOf ?? schema.oneOf)?.flatMap(branchesOf) ?? [schema];
const valuesOf = (schema) => schema.enum ?? ('const' in schema ? [schema.const] : undefined);
const typesOf = ({ type }) => [type ?? []].flat();

const lowerBounds = ['minimum', 'exclusiveMinimum', 'minLength', 'minItems'];
const upperBounds = ['maximum', 'exclusiveMaximum', 'maxLength', 'maxItems'];

/** Each branch of `narrow` must fit into one of `wide`. Of a request that is the new schema, and of an answer the old. */
function misfits(narrow, wide, at, isRequest) {
  return branchesOf(narrow).flatMap((branch) => {
    const tries = branchesOf(wide).map((other) => [...misfitsOfBranch(branch, other, at, isRequest)]);
    return tries.sort((a, b) => a.length - b.length)[0];
  });
}

function* misfitsOfBranch(narrow, wide, at, isRequest) {
  const allowed = typesOf(wide);
  const fits = (type) => allowed.includes(type) || (type === 'integer' && allowed.includes('number'));
  if (allowed.length > 0 && !(typesOf(narrow).length > 0 && typesOf(narrow).every(fits)))
    return yield `${at} has another type`;

  // An answer may gain fields, and values of its enumerations.
  const [before, after] = isRequest ? [narrow, wide] : [wide, narrow];
  for (const value of valuesOf(before) ?? [])
    if (valuesOf(after)?.includes(value) === false) yield `${at} has lost ${value}`;
  if (isRequest) {
    if (valuesOf(after) && !valuesOf(before)) yield `${at} takes only some values`;
    for (const name of lowerBounds) if (after[name] > (before[name] ?? -Infinity)) yield `${at} has a higher ${name}`;
    for (const name of upperBounds) if (after[name] < (before[name] ?? Infinity)) yield `${at} has a lower ${name}`;
    for (const name of ['pattern', 'format'])
      if (after[name] && after[name] !== before[name]) yield `${at} has another ${name}`;
    if ('default' in before && JSON.stringify(before.default) !== JSON.stringify(after.default))
      yield `${at} has another default`;
  }

  for (const name of wide.required ?? [])
    if (!narrow.required?.includes(name)) yield `${at}.${name} ${isRequest ? 'is now required' : 'may now be absent'}`;
  for (const name of Object.keys(before.properties ?? {})) {
    if (!after.properties?.[name]) yield `${at}.${name} is gone`;
    else yield* misfits(narrow.properties[name], wide.properties[name], `${at}.${name}`, isRequest);
  }
  for (const key of ['items', 'additionalProperties'])
    if (typeof narrow[key] === 'object' && typeof wide[key] === 'object')
      yield* misfits(narrow[key], wide[key], `${at}[]`, isRequest);
}

const schemaIn = (part) => part?.content?.['application/json']?.schema;

function requestOf({ parameters = [], requestBody }) {
  const fields = parameters.map((each) => ({ ...each, name: `${each.in}:${each.name}` }));
  if (requestBody) fields.push({ name: 'body', required: true, schema: schemaIn(requestBody) });
  return {
    properties: Object.fromEntries(fields.map(({ name, schema }) => [name, schema])),
    required: fields.filter(({ required }) => required).map(({ name }) => name),
  };
}

export function* breaksBetween(released, current) {
  for (const [path, operations] of Object.entries(released.paths)) {
    for (const [method, before] of Object.entries(operations)) {
      const [route, after] = [`${method.toUpperCase()} ${path}`, current.paths[path]?.[method]];
      if (!after) {
        yield `${route} is gone`;
        continue;
      }
      const accessOf = (operation) => JSON.stringify([operation.security, operation['x-scope']]);
      if (accessOf(before) !== accessOf(after)) yield `${route} asks for other rights`;
      yield* misfits(requestOf(before), requestOf(after), route, true);
      for (const [status, answer] of Object.entries(before.responses)) {
        const [was, is] = [schemaIn(answer), schemaIn(after.responses[status])];
        if (!after.responses[status] || (was && !is)) yield `${route} no longer answers ${status}`;
        else if (was) yield* misfits(is, was, `${route} ${status}`, false);
      }
    }
  }
  for (const [name, { post }] of Object.entries(released.webhooks ?? {}))
    yield* misfits(
      schemaIn(current.webhooks[name].post.requestBody),
      schemaIn(post.requestBody),
      `webhook ${name}`,
      false,
    );
}
