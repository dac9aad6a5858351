import type { Client } from './client.ts';

export const isId = (text: string) => /^[0-9a-f]{32}$/.test(text);

/** Takes ids as they are, and the path of a recording as its item. */
export async function idsOf(client: Client, wanted: string[]): Promise<string[]> {
  async function idOf(path: string) {
    const [file, ...others] = (await client.call('GET /api/files', { query: { path, limit: 2 } })).items;
    const isThatFile = others.length === 0 && file?.path.split('/').length === path.split('/').filter(Boolean).length;
    if (!isThatFile || !file.itemId)
      throw new Error(`"${path}" is not a recording. For an album or an artist, take the id from "tapeloft search".`);
    return file.itemId;
  }
  const ids = [];
  for (const text of wanted) ids.push(isId(text) ? text : await idOf(text));
  return ids;
}

/** The one thing that has this id, or this name in any letter case. */
export function named<Thing extends { id: string }>(
  things: Thing[],
  wanted: string,
  kind: string,
  namesOf: (thing: Thing) => (string | undefined)[],
): Thing {
  const exact = things.filter((thing) => [thing.id, namesOf(thing)[0]].includes(wanted));
  const [found, second] =
    exact.length > 0
      ? exact
      : things.filter((thing) => namesOf(thing).some((name) => name?.toLowerCase() === wanted.toLowerCase()));
  if (second) throw new Error(`More than one ${kind} is called "${wanted}". Give its id.`);
  if (!found) throw new Error(`No ${kind} is called "${wanted}".`);
  return found;
}
