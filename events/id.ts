import { z } from 'zod';

export const Id = z.string().regex(/^[0-9a-f]{32}$/, 'must be 32 hex characters');
