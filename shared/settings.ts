import { z } from 'zod';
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
  const { data, error } = Variables.safeParse(settingVariables(environment));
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
    sitePace: data.TAPELOFT_SITE_PACE,
    sponsorBlockUrl: data.TAPELOFT_SPONSORBLOCK_URL,
    taskAfterSeconds: data.TAPELOFT_TASK_AFTER_SECONDS,
  };
}

export type Settings = ReturnType<typeof readSettings>;
