/** What each object key starts with. A function's role names the ones that it may touch. */
export const shelves = {
  media: 'media/',
  archives: 'archives/',
  uploads: 'uploads/',
  art: 'art/',
  renditions: 'renditions/',
  catalogs: 'catalogs/',
} as const;
export type Shelf = keyof typeof shelves;

/** A ZIP is a copy, so it is kept only for as long as it takes to fetch it. */
export const archiveDays = 7;

/** How long the parts of an upload wait to be imported, and so how long it can be resumed. */
export const uploadDays = 3;
