import { attempt, type Check } from '../checks.ts';
import { probe } from './probe.ts';

/** Whether a domain leads to this stack, and not still to what it served before. The request holds no secret. */
export const checkDomain = (url: string, mark: { header: string; value: string }): Promise<Check> =>
  attempt('domain', 'problem', async () => {
    const { headers } = await probe(`${url}/`, { method: 'HEAD' });
    if (headers.get(mark.header) !== mark.value)
      throw new Error(`${new URL(url).host} does not lead to this stack yet.`);
    return 'leads to this stack';
  });
