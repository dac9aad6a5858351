// The parts of packages that no function reaches, but that esbuild cannot shake out.
import { readFile } from 'node:fs/promises';
import type { Plugin } from 'esbuild';

/** zod's `z` holds its messages in every language. */
export const englishOnly: Plugin = {
  name: 'english-only',
  setup: (build) =>
    build.onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({
      contents: "export { default as en } from './en.js';",
    })),
};

/** A function's credentials are in its environment, so the SDK never gets as far as these. */
export const otherCredentials = [
  ...['sso', 'ini', 'process', 'web-identity', 'http'].map((kind) => `@aws-sdk/credential-provider-${kind}`),
  '@smithy/credential-provider-imds',
];

/** A function has no `~/.aws`, for which its first client would otherwise look. */
export const noConfigFiles: Plugin = {
  name: 'no-config-files',
  setup: (build) =>
    build.onLoad({ filter: /shared-ini-file-loader.loadSharedConfigFiles\.js$/ }, () => ({
      contents: `export { CONFIG_PREFIX_SEPARATOR } from './constants';
        export const loadSharedConfigFiles = async () => ({ configFile: {}, credentialsFile: {} });`,
    })),
};

/** Systems Manager's client makes a class for each of 140 errors. One without a class is still thrown under its name. */
export const parameterErrorsOnly: Plugin = {
  name: 'parameter-errors-only',
  setup: (build) =>
    build.onLoad({ filter: /client-ssm.dist-es.schemas.schemas_0\.js$/ }, async ({ path }) => ({
      contents: (await readFile(path, 'utf8')).replace(/^n0_registry\.registerError\((?!Parameter).*$/gm, ''),
    })),
};
