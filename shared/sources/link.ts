import { z } from 'zod';
import { Tags } from '../media/tags.ts';

const maxUrlLength = 4096;

/** A URL, and what the playlist that listed it has said about it. */
export const Link = z.object({
  url: z.string(),
  /** For an entry that has no URL of its own: `url` is then its page, and this its place there, from 1. */
  entry: z.int().optional(),
  /** The source's key, where it is known without asking the site. */
  key: z.string().optional(),
  referer: z.string().optional(),
  tags: Tags.optional(),
  playlist: z.object({ title: z.string().optional(), index: z.int() }).optional(),
});
export type Link = z.infer<typeof Link>;

export const isWebUrl = (text: string) =>
  text.length <= maxUrlLength && /^https?:$/.test(URL.parse(text)?.protocol ?? '');

export const WebUrl = z
  .string()
  .trim()
  .max(maxUrlLength)
  .refine(
    (text) => /^https?:\/\/[^/]/i.test(text) && isWebUrl(URL.parse(text)?.href ?? ''),
    'must be a URL that starts with http:// or https://',
  )
  .transform((text) => new URL(text).href);

/** The key of a source that is known by nothing but its address. */
export function urlKey(text: string): string {
  const { origin, pathname, search } = new URL(text);
  return `url:${origin}${pathname}${search}`;
}

/** The URL as it is shown and stored with an item. */
export function withoutPassword(text: string): string {
  const url = new URL(text);
  url.username = url.password = '';
  return url.href;
}

/** The password in one address goes along to another on its own server, also where that only adds TLS. */
export function withPasswordOf(known: string | URL, text: string | URL): URL {
  const [from, url] = [new URL(known), new URL(text)];
  const isSameServer = url.origin === from.origin || (url.protocol === 'https:' && url.host === from.host);
  return isSameServer && !url.username ? Object.assign(url, { username: from.username, password: from.password }) : url;
}

const aliases = new Map([['youtu.be', 'youtube.com']]);

/** A site is a domain with all below it, and may name a port. */
export function isOnSite(url: string, site: string): boolean {
  const { host, hostname } = new URL(url);
  return [aliases.get(hostname) ?? hostname, host].some((name) => `.${name}`.endsWith(`.${site}`));
}
