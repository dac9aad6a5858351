import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { Notification } from '../../events/notification.ts';
import manifest from '../../package.json' with { type: 'json' };
import { Problem } from './replies.ts';
import type { Route } from './route.ts';
import { needOf } from './route.ts';
import { appHeader, sessionCookie } from './session.ts';

interface Response {
  description?: string;
  content?: Record<string, { schema: z.core.JSONSchema.BaseSchema }>;
}

export function openApiFor(routes: Record<string, Route>) {
  const paths: Record<string, Record<string, ReturnType<typeof operationFor>>> = {};
  for (const [key, route] of Object.entries(routes)) {
    const [method = '', path = ''] = key.split(' ');
    paths[path] = { ...paths[path], [method.toLowerCase()]: operationFor(route, method) };
  }
  return {
    openapi: '3.1.0',
    info: { title: 'Tapeloft', version: manifest.version, license: { name: 'MIT', identifier: 'MIT' } },
    paths,
    webhooks: {
      job: { post: { summary: "A job's status has changed", requestBody: content(Notification, 'output') } },
    },
    components: {
      securitySchemes: {
        token: { type: 'http', scheme: 'bearer' },
        session: {
          type: 'apiKey',
          in: 'cookie',
          name: sessionCookie,
          description: `A change needs the header ${appHeader} too`,
        },
      },
      schemas: { Problem: schemaOf(Problem, 'output') },
    },
  };
}

function operationFor(route: Route, method: string) {
  const successes = Object.entries({ [route.status ?? 200]: route.answer, ...route.otherAnswers }).map(
    ([status, answer]): [string, Response] => [
      status,
      { description: STATUS_CODES[status], ...(answer && content(answer, 'output')) },
    ],
  );
  const problem = { 'application/problem+json': { schema: { $ref: '#/components/schemas/Problem' } } };
  const responses = Object.fromEntries<Response>([
    ...successes,
    ['default', { description: 'A problem', content: problem }],
  ]);
  const roles = route.access === 'admin' ? ['admin'] : [];
  return {
    summary: route.summary,
    security: route.access === 'public' ? [] : [{ token: roles }, { session: roles }],
    'x-scope': route.access === 'public' ? undefined : needOf(route, method),
    parameters: [
      ...parameters('path', route.params),
      ...parameters('query', route.query),
      ...parameters('header', route.headers),
    ],
    requestBody: route.body && { required: true, ...content(route.body, 'input') },
    responses,
  };
}

function parameters(place: string, object: z.ZodObject | undefined) {
  const { properties = {}, required = [] } = object ? schemaOf(object, 'input') : {};
  return Object.entries(properties).map(([name, schema]) => ({
    name,
    in: place,
    required: required.includes(name),
    schema,
  }));
}

const content = (schema: z.ZodType, io: 'input' | 'output') => ({
  content: { 'application/json': { schema: schemaOf(schema, io) } },
});

function schemaOf(schema: z.ZodType, io: 'input' | 'output') {
  // An answer may gain fields in a later release, so a client must not be told that it has seen them all.
  const override = ({ jsonSchema }: { jsonSchema: z.core.JSONSchema.BaseSchema }) => {
    if (io === 'output' && jsonSchema.additionalProperties === false) jsonSchema.additionalProperties = undefined;
  };
  const { $schema: _dialect, ...described } = z.toJSONSchema(schema, { io, override });
  return described;
}
