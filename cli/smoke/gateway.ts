// What CloudFront and API Gateway do to a request on its way. None of this needs an account.
import { attempt, type Check } from '../checks.ts';
import { expectThat, probe } from './probe.ts';

const publicMethod = '/rest/getOpenSubsonicExtensions';

export async function checkGateway(url: string): Promise<Check[]> {
  const statusOf = async (path: string) => (await probe(url + path)).status;
  async function expectSubsonic(path: string, init?: RequestInit) {
    const { status, bytes } = await probe(url + path, init);
    expectThat(`The status of ${path}`, status, 200);
    if (!bytes.includes('"openSubsonicExtensions"')) throw new Error(`${path} did not arrive as it was sent.`);
  }

  return [
    await attempt('web app', 'problem', async () => {
      const { status, headers } = await probe(`${url}/`, { headers: { accept: 'text/html' } });
      expectThat('The status of /', status, 200);
      // The gateway's own address answers with a plain text.
      expectThat('The type of /', headers.get('content-type')?.split(';')[0], 'text/html');
      expectThat(
        'Its content security policy',
        headers.get('content-security-policy')?.split(';')[0],
        "default-src 'none'",
      );
      return 'served, with its content security policy';
    }),

    await attempt('trailing slash', 'problem', async () => {
      expectThat('The status of /api/health/', await statusOf('/api/health/'), 200);
      return 'a path is found with one too';
    }),

    await attempt('letter case', 'problem', async () => {
      await expectSubsonic(`${publicMethod}?f=json`);
      return 'kept within a path';
    }),

    await attempt('unencoded pipe', 'problem', async () => {
      await expectSubsonic(`${publicMethod}?c=a|b&f=json`);
      return 'taken in a query';
    }),

    await attempt('form body', 'problem', async () => {
      await expectSubsonic(publicMethod, { method: 'POST', body: new URLSearchParams({ f: 'json' }) });
      return 'arrives whole';
    }),

    // Nothing breaks if these are otherwise, but the gateway on one machine would then play AWS wrongly.
    await attempt('route case', 'warning', async () => {
      expectThat('The status of /API/health', await statusOf('/API/health'), 403, 404);
      return '/API is not /api';
    }),

    await attempt('path decoding', 'warning', async () => {
      expectThat('The status of /api/%68ealth', await statusOf('/api/%68ealth'), 200);
      return 'a path arrives decoded';
    }),

    await attempt('compression', 'warning', async () => {
      const { headers } = await probe(`${url}/api/openapi.json`, { headers: { 'accept-encoding': 'br' } });
      expectThat('The encoding of /api/openapi.json', headers.get('content-encoding') ?? 'none', 'none');
      return 'left to the functions';
    }),
  ];
}
