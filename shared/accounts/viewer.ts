/** Whose rows a call may touch. A worker acts as the owner of its job. */
export interface Owner {
  id: string;
}

/** A signed-in caller. */
export interface Viewer extends Owner {
  username: string;
  role: 'admin' | 'user';
  createdAt: number;
  tokenId: string;
}
