<script lang="ts" module>
  /** As much of JSON Schema as our OpenAPI document uses. */
  export interface Schema {
    type?: string | string[];
    description?: string;
    enum?: unknown[];
    const?: unknown;
    default?: unknown;
    items?: Schema;
    anyOf?: Schema[];
    oneOf?: Schema[];
    properties?: Record<string, Schema>;
    required?: string[];
  }

  function typeOf({ type, items, anyOf, oneOf = anyOf, ...rest }: Schema): string {
    const values = rest.enum ?? ('const' in rest ? [rest.const] : undefined);
    if (values) return values.join(' | ');
    if (oneOf) return [...new Set(oneOf.map(typeOf))].join(' or ');
    return items ? `list of ${typeOf(items)}` : [type ?? 'anything'].flat().join(' or ');
  }

  const objectsIn = (schema: Schema): Schema[] =>
    schema.properties
      ? [schema]
      : (schema.anyOf ?? schema.oneOf ?? (schema.items ? [schema.items] : [])).flatMap(objectsIn);
</script>

<script lang="ts">
  import SchemaView from './SchemaView.svelte';

  const { schema }: { schema: Schema } = $props();
</script>

{#each objectsIn(schema) as object (object)}
  <ul>
    {#each Object.entries(object.properties ?? {}) as [name, field] (name)}
      <li>
        <code>{name}{object.required?.includes(name) ? '' : '?'}</code>
        <span class="muted">{typeOf(field)}{'default' in field ? ` = ${JSON.stringify(field.default)}` : ''}</span>
        {field.description}
        <SchemaView schema={field} />
      </li>
    {/each}
  </ul>
{/each}

<style>
  ul {
    margin: 0.25rem 0 0.5rem;
    padding-left: 0.9rem;
    border-left: 2px solid var(--line);
    font-size: 0.86rem;
    list-style: none;
  }
  code {
    color: var(--accent-text);
  }
</style>
