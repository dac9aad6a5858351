import { z } from 'zod';
import { ServiceHost } from './enrichment/addresses.ts';
import { defaultNamingTemplate, namingTemplateProblem } from './library/naming.ts';
import { parseAllowedHost } from './outbound/rules.ts';
import { day, second } from './time.ts';

const whole = (min: number, max: number) => z.coerce.number().int().min(min).max(max);

const AllowedHosts = z.string().transform((list, context) =>
  list
    .split(/[,\s]+/)
    .filter(Boolean)
    .flatMap((entry) => {
      const host = parseAllowedHost(entry);
      if (!host) context.addIssue(`"${entry}" is neither host nor host:port`);
      return host ?? [];
    }),
);

const NamingTemplate = z
  .string()
  .max(500)
  .superRefine((template, context) => {
    const problem = namingTemplateProblem(template);
    if (problem) context.addIssue(problem);
  });

const SitePace = z
  .string()
  .regex(/^([a-z0-9.-]+=\d{1,4}(\.\d+)?(\s*,\s*|$))+$/i, 'must be a list such as youtube.com=12,vimeo.com=3')
  .transform((list) =>
    [...list.toLowerCase().matchAll(/([^\s,=]+)=([\d.]+)/g)].map(([, site = '', seconds]) => ({
      site,
      gap: Number(seconds) * second,
    })),
  );

const ServiceUrl = z
  .url({ protocol: /^https?$/, error: 'must be an http or https URL' })
  .transform((url) => url.replace(/\/+$/, ''));

const ServiceUrls = z
  .string()
  .transform((list) => Object.fromEntries(list.split(/\s*,\s*/).map((entry) => entry.split(/=(.*)/s, 2))))
  .pipe(z.partialRecord(ServiceHost, ServiceUrl));

const Variables = z.object({
  TAPELOFT_ALLOW_HOSTS: AllowedHosts.default([]),
  TAPELOFT_ANALYSIS: z.enum(['all', 'art', 'off']).default('all'),
  TAPELOFT_CONVERSION_WAIT_SECONDS: whole(0, 25).default(15),
  TAPELOFT_BASE_URL: ServiceUrl.optional(),
  TAPELOFT_JOB_ATTEMPTS: whole(1, 10).default(5),
  TAPELOFT_JOB_RETENTION_DAYS: z.coerce.number().positive().max(3650).default(30),
  TAPELOFT_LINK_SECONDS: whole(1, 86_400).default(3600),
  TAPELOFT_MAX_DOWNLOAD_MB: whole(1, 20_000).default(20_000),
  TAPELOFT_NAMING_TEMPLATE: NamingTemplate.default(defaultNamingTemplate),
  TAPELOFT_PO_TOKEN_URL: ServiceUrl.optional(),
  TAPELOFT_PROVIDER_SECONDS: z.coerce.number().min(0.1).max(20).default(4),
  TAPELOFT_QUOTA_PLAYLISTS: whole(0, 1000).default(100),
  TAPELOFT_QUOTA_REQUESTS_PER_MINUTE: whole(1, 1e6).default(6000),
  TAPELOFT_QUOTA_RUNNING_JOBS: whole(1, 100).default(4),
  TAPELOFT_QUOTA_STORAGE_GB: z.coerce.number().min(0).max(1e6).default(50),
  TAPELOFT_QUOTA_SUBSCRIPTIONS: whole(0, 1000).default(50),
  TAPELOFT_SERVICE_URLS: ServiceUrls.default({}),
  // YouTube lets a guest have about 300 videos an hour.
  TAPELOFT_SITE_PACE: SitePace.prefault('youtube.com=12'),
  TAPELOFT_SPONSORBLOCK_URL: ServiceUrl.default('https://sponsor.ajay.app'),
  TAPELOFT_TASK_AFTER_SECONDS: whole(0, 800).default(600),
});

type Environment = Record<string, string | undefined>;

/** The settings that are set, to hand on to every function. An empty variable counts as unset. */
export function settingVariables(environment: Environment): Record<string, string> {
  return Object.fromEntries(
    Object.keys(Variables.shape).flatMap((name) => {
      const value = environment[name]?.trim();
      return value ? [[name, value]] : [];
    }),
  );
}

export function readSettings(environment: Environment) {
  const { data, error } = Variables.safeParse(settingVariables(environment), { jitless: true });
  if (error) throw new Error(error.issues.map((issue) => `${issue.path.join('.')}: ${issue.message}`).join('\n'));
  return {
    allowedHosts: data.TAPELOFT_ALLOW_HOSTS,
    analysis: data.TAPELOFT_ANALYSIS,
    conversionWaitSeconds: data.TAPELOFT_CONVERSION_WAIT_SECONDS,
    baseUrl: data.TAPELOFT_BASE_URL,
    jobAttempts: data.TAPELOFT_JOB_ATTEMPTS,
    jobRetention: data.TAPELOFT_JOB_RETENTION_DAYS * day,
    linkSeconds: data.TAPELOFT_LINK_SECONDS,
    maxDownloadBytes: data.TAPELOFT_MAX_DOWNLOAD_MB * 1e6,
    namingTemplate: data.TAPELOFT_NAMING_TEMPLATE,
    poTokenUrl: data.TAPELOFT_PO_TOKEN_URL,
    providerSeconds: data.TAPELOFT_PROVIDER_SECONDS,
    /** By name, the outside services that are to be asked at another address than their own. */
    serviceUrls: data.TAPELOFT_SERVICE_URLS,
    quotas: {
      storageBytes: Math.round(data.TAPELOFT_QUOTA_STORAGE_GB * 1e9),
      subscriptions: data.TAPELOFT_QUOTA_SUBSCRIPTIONS,
      playlists: data.TAPELOFT_QUOTA_PLAYLISTS,
      requestsPerMinute: data.TAPELOFT_QUOTA_REQUESTS_PER_MINUTE,
      runningJobs: data.TAPELOFT_QUOTA_RUNNING_JOBS,
    },
    sitePace: data.TAPELOFT_SITE_PACE,
    sponsorBlockUrl: data.TAPELOFT_SPONSORBLOCK_URL,
    taskAfterSeconds: data.TAPELOFT_TASK_AFTER_SECONDS,
  };
}

export type Settings = ReturnType<typeof readSettings>;
