import type { Subscription } from '../api/types.ts';

/** For a `Cover`. The last part of the picture's address changes with the picture. */
export const artOf = ({ id, imageUrl }: Subscription) => ({ id: imageUrl && id, version: imageUrl?.split('/').at(-1) });
