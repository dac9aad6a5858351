// The settings that only one machine has.
import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';
import { z } from 'zod';
import { Username } from '../../shared/accounts/users.ts';

export type Environment = Record<string, string | undefined>;

const Networks = z
  .string()
  .max(4000)
  .transform((list, context) =>
    list
      .split(/[,\s]+/)
      .filter(Boolean)
      .flatMap((entry) => {
        const network = entry.includes('/') ? entry : `${entry}/${entry.includes(':') ? 128 : 32}`;
        if (isIP(network.replace(/\/.*/, '')) && ipaddr.isValidCIDR(network)) return [ipaddr.parseCIDR(network)];
        context.addIssue(`"${entry}" is neither an IP address nor a network such as 172.16.0.0/12`);
        return [];
      }),
  );
export type Networks = z.infer<typeof Networks>;

const Variables = z.object({
  TAPELOFT_ADMIN_USERNAME: Username.default('admin'),
  TAPELOFT_ADMIN_PASSWORD: z.string().max(256).optional(),
  TAPELOFT_LOG_LEVEL: z.enum(['debug', 'info', 'warn', 'error']).default('warn'),
  TAPELOFT_TRUSTED_PROXIES: Networks.default([]),
});

/** An empty variable counts as unset. */
export function readLocalSettings(environment: Environment) {
  const { data, error } = Variables.safeParse(
    Object.fromEntries(Object.entries(environment).filter(([, value]) => value)),
  );
  if (error) throw new Error(error.issues.map(({ path, message }) => `${path.join('.')}: ${message}`).join('\n'));
  return {
    adminUsername: data.TAPELOFT_ADMIN_USERNAME,
    adminPassword: data.TAPELOFT_ADMIN_PASSWORD,
    logLevel: data.TAPELOFT_LOG_LEVEL,
    trustedProxies: data.TAPELOFT_TRUSTED_PROXIES,
  };
}
