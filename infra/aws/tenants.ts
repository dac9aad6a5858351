import { readFile } from 'node:fs/promises';
import { parse } from 'yaml';
import { z } from 'zod';
import { decodeText } from '../../shared/decode-text.ts';
import { codeOf, messageOf } from '../../shared/faults.ts';

const maxFileBytes = 1e6;

const Tenant = z.strictObject({
  name: z.string().regex(/^[a-z][a-z0-9-]{0,29}$/, 'use up to 30 lower-case letters, digits and hyphens'),
  account: z
    .string()
    .regex(/^\d{12}$/, 'must be 12 digits')
    .optional(),
  region: z
    .string()
    .regex(/^[a-z]+(-[a-z]+)+-\d$/, 'must be a region such as eu-west-1')
    .optional(),
});
export type Tenant = z.infer<typeof Tenant>;

const TenantsFile = z.strictObject({
  tenants: z
    .array(Tenant)
    .min(1)
    .max(100)
    .refine((tenants) => new Set(tenants.map(({ name }) => name)).size === tenants.length, 'two tenants have one name'),
});

/** Without a file there is one tenant, which deploys to the account and region of the credentials in use. */
export async function readTenants(path: string): Promise<Tenant[]> {
  try {
    const bytes = await readFile(path);
    if (bytes.length > maxFileBytes) throw new Error(`it is larger than ${maxFileBytes / 1e6} MB`);
    // Every value is text, or an account id would lose its leading zeros.
    return TenantsFile.parse(parse(decodeText(bytes), { schema: 'failsafe' })).tenants;
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [{ name: 'default' }];
    throw new Error(`${path}: ${error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error)}`);
  }
}
