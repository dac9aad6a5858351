import { z } from 'zod';

export const maxFilesPerUpload = 100;

/** A file is known by its bytes, so an upload needs no row: asking again for the same file resumes it. */
export const Content = z.object({
  sha256: z.string().regex(/^[0-9a-f]{64}$/, 'must be 64 lower-case hex characters'),
  size: z.int().min(0).max(20e9),
});
export type Content = z.infer<typeof Content>;

export const UploadedFile = Content.extend({
  path: z.string().min(1).max(900).describe('Where it is to lie in the library'),
});
export type UploadedFile = z.infer<typeof UploadedFile>;

export const contentKey = ({ sha256 }: Content) => `sha256:${sha256}`;
