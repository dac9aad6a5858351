// What the build and the loader agree on.

/** Beside the script that loads them. */
export const piecesFile = 'pieces.txt';
export const contentsFile = 'pieces.json';

/** Under these names a piece finds the bundle's top-level variables, and a way to put off making an object. */
export const scopeName = 'top$';
export const standInName = 'onFirstUse$';

/** A variable's key tells which piece sets it, since an index of all their names is slow to read. */
export const keyOf = (name: string, piece: number) => `${name}$${piece}`;
export const pieceOf = (key: string) => Number(key.slice(key.lastIndexOf('$') + 1));

export interface Contents {
  /** For each piece, and for the end of the file, the bytes and the lines before it. */
  starts: number[];
  lines: number[];
  /** The pieces that run at the start, in their order. */
  first: number[];
}
