// Pieces that several routes share.
import { z } from 'zod';
import { Id } from '../../events/id.ts';
import { isWebUrl, maxUrlLength } from '../../shared/sources/link.ts';

export const ById = z.object({ id: Id });

export const Paging = z.object({
  limit: z.coerce.number().int().min(1).max(500).default(100),
  cursor: z.string().max(2000).optional().describe('The `next` of the page before'),
});

export const listOf = <Item extends z.ZodType>(item: Item) =>
  z.object({ items: z.array(item), next: z.string().nullable().describe('`null` on the last page') });

export const Idempotency = z.object({
  'idempotency-key': z.string().min(1).max(255).optional().describe('A repeat with the same key returns the first job'),
});

export const WebUrl = z
  .string()
  .trim()
  .max(maxUrlLength)
  .refine(
    (text) => /^https?:\/\/[^/]/i.test(text) && isWebUrl(URL.parse(text)?.href ?? ''),
    'must be a URL that starts with http:// or https://',
  )
  .transform((text) => new URL(text).href);

export const PathText = z.string().max(1000);
