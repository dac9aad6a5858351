// A naming template lists patterns, separated by `|`. The first whose fields all have a value is used.
// A part in square brackets is dropped where one of its fields has none.
import type { Tags } from '../media/tags.ts';
import { maxDepth, nameText, tidyName } from './paths.ts';

export const defaultNamingTemplate = [
  '{albumArtist}/{album}/[{track} - ]{title}',
  '{playlist}/[{index} - ]{title}',
  '[{artist}/]{title}/{title}',
].join('|');

export interface Named {
  tags: Tags;
  playlist?: { title?: string; index: number };
}

const twoDigits = (number?: number) => number?.toString().padStart(2, '0');

const fields = new Map<string, (named: Named) => string | undefined>([
  ['title', ({ tags }) => tags.title],
  ['artist', ({ tags }) => tags.artist],
  ['album', ({ tags }) => tags.album],
  ['albumArtist', ({ tags }) => tags.albumArtist ?? (tags.album && tags.compilation ? 'Various Artists' : tags.artist)],
  ['track', ({ tags }) => twoDigits(tags.track)],
  ['disc', ({ tags }) => tags.disc?.toString()],
  ['year', ({ tags }) => tags.date?.slice(0, 4)],
  ['genre', ({ tags }) => tags.genres?.[0]],
  ['playlist', ({ playlist }) => playlist?.title],
  ['index', ({ playlist }) => twoDigits(playlist?.index)],
]);

const field = /\{(\w*)\}/g;
const optionalPart = /\[([^[\]]*)\]/g;
const fieldsIn = (pattern: string) => [...pattern.matchAll(field)].map(([, name = '']) => name);

/** The path of a recording, without its extension. */
export function pathFor(template: string, named: Named): string {
  const textOf = (name: string) => fields.get(name)?.(named);
  const isComplete = (pattern: string) => fieldsIn(pattern).every(textOf);
  const patterns = template
    .split('|')
    .map((pattern) => pattern.replace(optionalPart, (_, part: string) => (isComplete(part) ? part : '')));
  return (patterns.find(isComplete) ?? '{title}')
    .replace(field, (_, name: string) => nameText(textOf(name) ?? '') || '_')
    .split('/')
    .filter(Boolean)
    .map(tidyName)
    .join('/');
}

export function namingTemplateProblem(template: string): string | undefined {
  const unknown = fieldsIn(template).find((name) => !fields.has(name));
  if (unknown !== undefined) return `{${unknown}} is not a field; use ${[...fields.keys()].join(', ')}`;
  for (const pattern of template.split('|')) {
    if (/[{}[\]]/.test(pattern.replace(optionalPart, '$1').replace(field, ''))) {
      return `a bracket in "${pattern}" has no partner`;
    }
    if (!pattern.replace(optionalPart, '').includes('{title}')) {
      return `"${pattern}" needs a {title} outside square brackets`;
    }
    if (pattern.split('/').length > maxDepth) return `"${pattern}" is more than ${maxDepth} levels deep`;
    if (pattern.split('/').includes('..')) return `"${pattern}" must not contain ..`;
  }
  return undefined;
}
