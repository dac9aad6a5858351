import { afterAll, expect } from 'vitest';
import { rolesOf } from './iam.ts';
import { startSite } from './site.ts';
import { startStack } from './stack.ts';

/**
 * A stack, and a site that it may fetch from, for the tests of one file. When they are done, every SDK call
 * that the stack made must be one that its role on AWS allows, and no function may have logged an error.
 * The analysis is off unless asked for, so that the only ffmpeg that runs is the test's own.
 */
export async function startWorld(environment = {}, { expectedErrors = /^$/, ...options } = {}) {
  const site = await startSite();
  const allowed = [site.host, environment.TAPELOFT_ALLOW_HOSTS].filter(Boolean).join(',');
  const stack = await startStack({ TAPELOFT_ANALYSIS: 'off', ...environment, TAPELOFT_ALLOW_HOSTS: allowed }, options);
  afterAll(async () => {
    expect(
      stack.process.exitCode ?? stack.process.signalCode,
      `The server has ended: ${stack.log.slice(-3000)}`,
    ).toBeNull();
    await stack.stop();
    site.close();
    expect(rolesOf().denied(stack.calls())).toEqual([]);
    expect(stack.log.split('\n').filter((line) => /"ERROR"|failed:/.test(line) && !expectedErrors.test(line))).toEqual(
      [],
    );
  });
  return { stack, site };
}
