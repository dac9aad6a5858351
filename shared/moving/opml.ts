import { feedUrl } from '../feeds/addresses.ts';
import { type Subscription, sourceUrlOf, titleOf } from '../subscriptions/subscription.ts';
import { declaration, element, text } from '../xml/write.ts';

/** `feeds` is for a podcast app. `sources` is for moving to another server, and leaves out the feeds that have none. */
export function writeOpml(subscriptions: Subscription[], urls: 'feeds' | 'sources', baseUrl: string): string {
  const outlines = subscriptions.map((subscription) => {
    const xmlUrl = urls === 'feeds' ? feedUrl(baseUrl, subscription) : sourceUrlOf(subscription);
    const title = titleOf(subscription);
    return xmlUrl && element('outline', { type: 'rss', text: title, title, xmlUrl, htmlUrl: subscription.show.link });
  });
  const head = element('head', {}, [text('title', 'Tapeloft')]);
  return declaration + element('opml', { version: '2.0' }, [head, element('body', {}, outlines)]);
}
