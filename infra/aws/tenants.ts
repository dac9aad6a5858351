import { createReadStream } from 'node:fs';
import { join, resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { domainToASCII } from 'node:url';
import { parse } from 'yaml';
import { z } from 'zod';
import { decodeText } from '../../shared/decode-text.ts';
import { codeOf, messageOf } from '../../shared/faults.ts';
import { readSettings } from '../../shared/settings.ts';
import { projectRoot } from '../project.ts';
import { keysOf } from '../records.ts';

const maxFileBytes = 1e6;

/** US dollars a month. */
export const defaultBudget = 10;

const limitVariables = {
  storageGb: 'TAPELOFT_QUOTA_STORAGE_GB',
  subscriptions: 'TAPELOFT_QUOTA_SUBSCRIPTIONS',
  playlists: 'TAPELOFT_QUOTA_PLAYLISTS',
  requestsPerMinute: 'TAPELOFT_QUOTA_REQUESTS_PER_MINUTE',
  runningJobs: 'TAPELOFT_QUOTA_RUNNING_JOBS',
};

/** Two decimals at the most, since 1.000 is a thousand to half the world. */
const Figure = z
  .string()
  .regex(/^\d{1,9}(\.\d{1,2})?$/, 'must be a plain number such as 1500 or 2.5')
  .transform(Number);

/** A limit has the bounds of the setting that it becomes. */
const limit = (name: keyof typeof limitVariables) =>
  Figure.superRefine((value, context) => {
    try {
      readSettings({ [limitVariables[name]]: String(value) });
    } catch (error) {
      context.addIssue(messageOf(error).replace(/^\w+: /, ''));
    }
  }).optional();

const Limits = z.strictObject({
  storageGb: limit('storageGb'),
  subscriptions: limit('subscriptions'),
  playlists: limit('playlists'),
  requestsPerMinute: limit('requestsPerMinute'),
  runningJobs: limit('runningJobs'),
});

const Domain = z
  .string()
  .transform((name) => (/[/:?#]/.test(name) ? '' : domainToASCII(name).replace(/\.$/, '')))
  .pipe(
    z
      .string()
      .regex(/^([a-z\d]([a-z\d-]*[a-z\d])?\.)+[a-z][a-z\d-]+$/, 'must be a host name such as music.example.com')
      .max(64, 'must fit a certificate, which takes 64 characters'),
  );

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
  domain: Domain.optional(),
  limits: Limits.optional(),
  budget: Figure.pipe(z.number().min(1).max(1e6)).optional(),
  email: z.email('must be an email address').max(254).optional(),
});
export type Tenant = z.infer<typeof Tenant>;

const differIn = (key: 'name' | 'domain') => (tenants: Tenant[]) => {
  const values = tenants.flatMap((tenant) => tenant[key] ?? []);
  return new Set(values).size === values.length;
};

const TenantsFile = z.strictObject({
  tenants: z
    .array(Tenant)
    .min(1)
    .max(100)
    .refine(differIn('name'), 'two tenants have one name')
    .refine(differIn('domain'), 'two tenants have one domain'),
});

const usualPath = join(projectRoot, 'tenants.yaml');
export const tenantsPath = () => resolve(process.env.TAPELOFT_TENANTS || usualPath);

/** Without a file there is one tenant, which deploys to the account and region of the credentials in use. */
export async function readTenants(path = tenantsPath()): Promise<Tenant[]> {
  try {
    const bytes = await buffer(createReadStream(path, { end: maxFileBytes }));
    if (bytes.length > maxFileBytes) throw new Error(`it is larger than ${maxFileBytes / 1e6} MB`);
    // Every value is text, or an account id would lose its leading zeros.
    const document: unknown = parse(decodeText(bytes), { schema: 'failsafe' });
    if (!document) throw new Error('it is empty. List your tenants under "tenants:", or delete it.');
    return TenantsFile.parse(document).tenants;
  } catch (error) {
    const wasAskedFor = process.env.TAPELOFT_TENANTS && path === tenantsPath();
    if (codeOf(error) === 'ENOENT' && !wasAskedFor) return [{ name: 'default' }];
    throw new Error(`${path}: ${error instanceof z.ZodError ? z.prettifyError(error) : messageOf(error)}`);
  }
}

/** The name may be left out where there is only one. */
export async function findTenant(name?: string): Promise<Tenant> {
  const tenants = await readTenants();
  const [tenant, other] = tenants.filter((each) => name === undefined || each.name === name);
  if (tenant && !other) return tenant;
  const problem = name === undefined ? 'Name a tenant' : `There is no tenant "${name}" in ${tenantsPath()}`;
  throw new Error(`${problem}. The tenants are: ${tenants.map((each) => each.name).join(', ')}.`);
}

export const limitSettings = ({ limits = {} }: Tenant): Record<string, string> =>
  Object.fromEntries(
    keysOf(limitVariables).flatMap((name) =>
      limits[name] === undefined ? [] : [[limitVariables[name], String(limits[name])]],
    ),
  );
