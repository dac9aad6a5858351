import { defineConfig } from 'vitest/config';
import { pathWithTools } from './infra/local/tools.ts';

// Set here, so that the global set-up and every process that a test starts have it too.
for (const name of Object.keys(process.env)) if (/^(TAPELOFT|AWS)_/.test(name)) delete process.env[name];
Object.assign(process.env, {
  PATH: pathWithTools(),
  AWS_ACCESS_KEY_ID: 'dummy',
  AWS_SECRET_ACCESS_KEY: 'dummy',
  AWS_EC2_METADATA_DISABLED: 'true',
  CDK_DISABLE_CLI_TELEMETRY: 'true',
  CDK_NOTICES: 'false',
});

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    // Generous, since tests wait for conditions and a slow machine must not fail them.
    testTimeout: 300_000,
    hookTimeout: 180_000,
    expect: { poll: { timeout: 60_000, interval: 250 } },
    // Each file runs a whole stack.
    maxWorkers: 2,
  },
});
