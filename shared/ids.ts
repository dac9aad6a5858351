import { createHash, randomBytes } from 'node:crypto';

export const newId = () => randomBytes(16).toString('hex');

/** The same parts always give the same id, so one conditional write keeps "at most one" true. */
export const derivedId = (...parts: (string | number)[]) =>
  createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 32);
