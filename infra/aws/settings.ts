import { readSettings, settingVariables } from '../../shared/settings.ts';

/** The settings to write into a stack. Throws if one is bad, or is a secret. */
export function stackSettings(environment: Record<string, string | undefined>): Record<string, string> {
  readSettings(environment);
  const settings = settingVariables(environment);
  for (const [name, value] of Object.entries(settings)) {
    const url = URL.parse(value);
    if (url?.username || url?.password) {
      throw new Error(`${name}: must not hold user:password@, which the template would show to whoever reads it`);
    }
  }
  return settings;
}
