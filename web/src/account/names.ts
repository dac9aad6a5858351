export interface Named {
  username: string;
  displayName?: string;
}

export const nameOf = ({ username, displayName }: Named) => displayName || username;
