// What the page and the service worker must agree on.
export const answersCache = 'answers';
export const artCache = 'art';
export const sharedCache = 'shared';

/** On an answer that did not come from the server. */
export const offlineHeader = 'x-tapeloft-offline';
