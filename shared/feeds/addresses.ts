// Every address under a feed is ASCII, begins with its token and ends in the file's real extension.
import { extensionOf } from '../library/paths.ts';
import { formatWithExtension } from '../media/formats.ts';
import type { Subscription } from '../subscriptions/subscription.ts';

export const feedFile = 'feed.xml';

export const fileUrl = (baseUrl: string, { token }: Subscription, file: string) => `${baseUrl}/feeds/${token}/${file}`;

export const feedUrl = (baseUrl: string, subscription: Subscription) => fileUrl(baseUrl, subscription, feedFile);

/** Apps fetch a picture again only when its address changes. */
export const artworkUrl = (baseUrl: string, subscription: Subscription) =>
  subscription.artwork && fileUrl(baseUrl, subscription, `artwork-${subscription.artwork.hash}.jpg`);

export const fileExtensionOf = ({ path }: { path: string }) =>
  formatWithExtension(extensionOf(path))?.extension ?? 'mp3';

/** What follows the name of a file that was saved beside a recording, such as `jpg` or `en.vtt`. */
export const suffixOf = ({ objectKey }: { objectKey: string }) => /\.(jpg|[a-z0-9-]+\.vtt)$/.exec(objectKey)?.[1];
