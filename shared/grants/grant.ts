import { z } from 'zod';
import { Revised } from '../library/revised.ts';

/** Leave to read another library. It is a row of the reader's, so their catalog learns of it as of any change. */
export const Grant = Revised.extend({ username: z.string(), since: z.number() });
