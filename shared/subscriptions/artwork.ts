import { hash } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { artKey, artSizes } from '../analysis/rows.ts';
import { newId } from '../ids.ts';
import { firstPicture, optional } from '../ingest/extras.ts';
import { plainSquare, toSquare } from '../media/cover.ts';
import type { SourceContext } from '../sources/source.ts';
import type { Bucket } from '../storage/bucket.ts';
import { shelves } from '../storage/layout.ts';
import type { Subscription } from './subscription.ts';

export const artworkType = 'image/jpeg';

const readObject = (bucket: Bucket, key: string, context: SourceContext) =>
  optional('The artwork', context, async () => buffer(await bucket.read(key, context.signal)));

export const readArtwork = async (deps: { bucket: Bucket }, { artwork }: Subscription, context: SourceContext) =>
  artwork && readObject(deps.bucket, artwork.objectKey, context);

/** A feed's square picture, made anew only when it is to come from another place. Every feed gets one. */
export async function artworkFor(
  deps: { bucket: Bucket },
  { id, rules, show, artwork }: Subscription,
  context: SourceContext,
): Promise<Subscription['artwork']> {
  const { signal } = context;
  const url = rules.imageUrl ?? show.imageUrl;
  const from = url ?? show.coverId;
  if (artwork && artwork.from === from) return artwork;

  const original = url ?? (from && (await readObject(deps.bucket, artKey(from, Math.max(...artSizes)), context)));
  const square = await firstPicture([original], context, (data) => toSquare(data, signal));
  if (artwork && from && !square) return artwork;
  const data = square ?? (await plainSquare(id, signal));
  const made = { size: data.length, hash: hash('sha256', data).slice(0, 12), from: square && from };
  if (made.hash === artwork?.hash) return { ...artwork, ...made };
  const objectKey = `${shelves.art}${newId()}.jpg`;
  await deps.bucket.put({ objectKey, mimeType: artworkType }, data, signal);
  return { ...made, objectKey };
}
