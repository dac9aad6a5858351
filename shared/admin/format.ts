import { z } from 'zod';
import { partitions } from '../table/layout.ts';
import type { Table } from '../table/table.ts';

/** Raised by a release that stores what the one before could not read, or would damage. */
export const formatVersion = 1;

const key = { pk: partitions.installation, sk: 'FORMAT' };

/** Notes the format in the table. Throwing here fails a deploy, so that CloudFormation puts the newer code back. */
export async function establishFormat(table: Table) {
  const { v: stored = 0 } = (await table.get(z.object({ v: z.int() }), key)) ?? {};
  if (stored > formatVersion)
    throw new Error(
      `The table was written by a newer Tapeloft, in format ${stored}. Deploy that release or a later one.`,
    );
  if (stored < formatVersion) await table.put({ ...key, v: formatVersion });
}
