/** What the last request has shown of the server. */
export const connection = $state({ isOnline: true, onSignedOut: () => {} });
