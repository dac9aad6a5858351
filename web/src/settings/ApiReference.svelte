<script lang="ts">
  import { SvelteSet } from 'svelte/reactivity';
  import { call, urlOf } from '../api/client.ts';
  import { Resource } from '../api/resource.svelte.ts';
  import Loaded from '../ui/Loaded.svelte';
  import SchemaView, { type Schema } from './SchemaView.svelte';

  type Content = { description?: string; content?: Partial<Record<string, { schema: Schema }>> };
  interface Operation {
    summary: string;
    /** Absent where no token is needed. */
    'x-scope'?: string;
    parameters: { name: string; in: string; required: boolean; schema: Schema }[];
    requestBody?: Content;
    responses: Record<string, Content>;
  }

  const operations = new Resource(async () => {
    const paths = (await call('GET /api/openapi.json')).paths as Record<string, Record<string, Operation>>;
    return Object.entries(paths).flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, operation]) => ({ ...operation, path, method: method.toUpperCase() })),
    );
  });
  const needs: Partial<Record<string, string>> = { none: 'no token', any: 'any token', account: 'sign-in only' };
  const opened = new SvelteSet<string>();
  let filter = $state('');

  function partsOf({ parameters, requestBody, responses }: Operation) {
    const places = [...Map.groupBy(parameters, (parameter) => parameter.in)].map(([place, inPlace]) => ({
      title: `In the ${place}`,
      schema: {
        properties: Object.fromEntries(inPlace.map(({ name, schema }) => [name, schema])),
        required: inPlace.filter(({ required }) => required).map(({ name }) => name),
      },
    }));
    const jsonOf = (title: string, { content }: Content) => ({
      title,
      schema: content?.['application/json']?.schema ?? {},
    });
    const answers = Object.entries(responses).filter(([status]) => status !== 'default');
    return [
      ...places,
      ...(requestBody ? [jsonOf('Body', requestBody)] : []),
      ...answers.map(([status, answer]) => jsonOf(`Answer: ${status} ${answer.description}`, answer)),
    ];
  }
</script>

<p class="muted">
  Send <code>Authorization: Bearer TOKEN</code>, with an <a href="#/settings/devices">API token</a> that has the route's
  scope, or a sign-in from <code>POST /api/auth/login</code>, which has them all. All of this is in the
  <a href={urlOf('GET /api/openapi.json')} target="_blank">OpenAPI document</a>.
</p>
<input type="search" aria-label="Find a route" placeholder="Find a route" bind:value={filter}>
<Loaded of={operations}>
  {#snippet children(found)}
    <div>
      {#each found.filter(({ method, path, summary }) =>
        `${method} ${path} ${summary}`.toLowerCase().includes(filter.trim().toLowerCase()),
      ) as operation (operation.method + operation.path)}
        {@const { method, path, summary, 'x-scope': scope = 'none' } = operation}
        <details ontoggle={() => opened.add(method + path)}>
          <summary>
            <code><b>{method}</b> {path}</code>
            <span class="badge">{needs[scope] ?? `scope: ${scope}`}</span>
            <span class="about muted small">{summary}</span>
          </summary>
          {#each opened.has(method + path) ? partsOf(operation) : [] as { title, schema } (title)}
            <h2 class="small">{title}</h2>
            <SchemaView {schema} />
          {/each}
        </details>
      {:else}
        <p class="muted">No route fits.</p>
      {/each}
    </div>
  {/snippet}
</Loaded>

<style>
  details {
    padding: 0.2rem 0;
    border-top: 1px solid var(--line);
  }
  summary {
    font-weight: inherit;
  }
  b {
    color: var(--accent-text);
  }
  .about {
    display: block;
    margin-left: 1rem;
  }
</style>
