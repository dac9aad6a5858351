import { generateKeyPairSync } from 'node:crypto';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { ECSClient } from '@aws-sdk/client-ecs';
import { getSignedUrl } from '@aws-sdk/cloudfront-signer';
import { afterAll, afterEach, describe, expect, it, vi } from 'vitest';
import { logger, logUnder } from '../../functions/logger.ts';
import { traced } from '../../functions/traces.ts';
import { readLocalSettings } from '../../infra/local/settings.ts';
import { viewerOf } from '../../infra/local/viewer.ts';
import { clientAddress, digestOf } from '../../shared/front.ts';
import { openTasks } from '../../shared/jobs/tasks.ts';
import { redactPath } from '../../shared/redaction.ts';
import { openPlayback } from '../../shared/storage/playback.ts';
import { day, hour } from '../../shared/time.ts';
import { Refusal, standForAws } from '../support/aws-account.ts';
import { startSite } from '../support/site.ts';

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

describe('a playback link', () => {
  const privateKey = generateKeyPairSync('rsa', { modulusLength: 2048 }).privateKey.export({
    type: 'pkcs8',
    format: 'pem',
  });
  const open = () =>
    openPlayback({ url: 'https://d1.example', keyId: 'K1', privateKey: async () => privateKey }, 86_400);
  const midnight = Date.UTC(2027, 0, 1);
  const endOf = (link) => new URL(link).searchParams.get('Expires') * 1000;

  it("is the one that AWS's own signer makes", async () => {
    const wish = { url: 'https://d1.example/media/a.mp3', keyPairId: 'K1', privateKey, dateLessThan: midnight + day };
    expect(await open()('media/a.mp3', midnight)).toBe(getSignedUrl(wish));
  });

  it('is the same on every instance for 12 hours, and lasts 12 to 24', async () => {
    const times = [0, 12 * hour - 1, 12 * hour].map((time) => midnight + time);
    const [first, last, next] = await Promise.all(times.map((time) => open()('art/a.jpg', time)));
    expect(last).toBe(first);
    expect([endOf(first), endOf(next)]).toEqual([midnight + day, midnight + 36 * hour]);
  });
});

describe("the client's address", () => {
  const front = { secretDigest: digestOf('right') };
  it.each([
    ['right', '198.51.100.7:4711', '198.51.100.7'],
    ['right', '2001:db8:0:0:0:0:0:7:4711', '2001:db8:0:0:0:0:0:7'],
    ['right', 'nonsense', 'the peer'],
    ['wrong', '198.51.100.7:4711', 'the peer'],
    [undefined, '198.51.100.7:4711', 'the peer'],
  ])('with the %s secret and the viewer %s is %s', (secret, viewer, address) => {
    const headers = { 'x-tapeloft-front': secret, 'cloudfront-viewer-address': viewer };
    expect(clientAddress(front, headers, 'the peer')).toBe(address);
  });

  const { trustedProxies } = readLocalSettings({ TAPELOFT_TRUSTED_PROXIES: '192.0.2.0/24, 2001:db8::1' });
  it.each([
    ['127.0.0.1', '203.0.113.9, 198.51.100.7', '198.51.100.7'],
    ['::1', '[2001:db8::7]:4711', '2001:db8::7'],
    ['192.0.2.200', '198.51.100.7:4711', '198.51.100.7'],
    ['2001:db8::1', '::ffff:198.51.100.7', '198.51.100.7'],
    ['203.0.113.9', '198.51.100.7', '203.0.113.9'],
    ['2001:db8::2', '198.51.100.7', '2001:db8::2'],
    ['127.0.0.1', 'unknown', '127.0.0.1'],
  ])('on one machine, from %s and forwarded for %s, is %s', (peer, forwardedFor, address) => {
    expect(viewerOf(peer, forwardedFor, trustedProxies)).toBe(address);
  });

  it.each(['proxy.lan', '10.0.0.0/33', '10'])('cannot be taken from a proxy called %s', (entry) => {
    expect(() => readLocalSettings({ TAPELOFT_TRUSTED_PROXIES: entry })).toThrow(
      `TAPELOFT_TRUSTED_PROXIES: "${entry}"`,
    );
  });
});

describe('a log line', () => {
  it.each([
    ['/api/items/0123456789abcdef0123456789abcdef/download', '/api/items/*/download'],
    ['/feeds/abcdefgh/feed.xml', '/feeds/*/*'],
    ['/share/abcdefgh', '/share/*'],
    ['/rest/getAlbumList2.view', '/rest/getAlbumList2.view'],
  ])('tells of %s as %s', (path, told) => expect(redactPath(path)).toBe(told));

  it('loses the secrets that an error or a field holds', () => {
    const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
    const cause = new Error('GET /rest/ping?u=ann&p=sesame, /feeds/sesame/feed.xml and /share/sesame failed');
    const error = new Error('https://ann:sesame@site.example/sesame.rss, as Bearer sesame0123456789ab', { cause });
    logger.error('It failed', { error, apiKey: 'sesame', request: { headers: { Cookie: 'sesame' } } });
    const [[line]] = write.mock.calls;
    expect(line).not.toContain('sesame');
    expect(JSON.parse(line).error.message).toContain('https://site.example/*');
  });
});

describe('starting a task', async () => {
  const site = await startSite();
  afterAll(site.close);
  const placement = { cluster: 'c', taskDefinition: 'd', container: 'task', subnets: ['s'], securityGroups: ['g'] };
  const order = { v: 1, ownerId: 'o', id: 'i', token: 'f'.repeat(32) };
  const started = () => ({ tasks: [{ taskArn: 'arn' }], failures: [] });
  const full = () => ({ tasks: [], failures: [{ reason: 'Capacity is unavailable at this time.' }] });
  const broken = () => {
    throw new Refusal('InvalidParameterException');
  };

  function ecsWith(capacities) {
    const RunTask = ({ capacityProviderStrategy: [{ capacityProvider }] }) => capacities[capacityProvider]();
    const { inputsOf, environment } = standForAws(site, { RunTask });
    const client = traced(new ECSClient({ region: 'eu-west-1', endpoint: environment.AWS_ENDPOINT_URL }));
    return { tasks: openTasks(client, placement), tokens: () => inputsOf('RunTask').map((each) => each.clientToken) };
  }

  it.each([
    ['full', full],
    ['failing', broken],
  ])('falls back to on-demand capacity, under another token, when Spot is %s', async (_how, FARGATE_SPOT) => {
    const { tasks, tokens } = ecsWith({ FARGATE_SPOT, FARGATE: started });
    expect(await tasks.start(order)).toEqual({});
    expect(new Set(tokens()).size).toBe(2);
  });

  it('says why when both are full', async () => {
    const { tasks } = ecsWith({ FARGATE_SPOT: full, FARGATE: full });
    expect(await tasks.start(order)).toEqual({ refusal: 'Capacity is unavailable at this time.' });
  });

  it('shows in a sampled trace, without its input', async () => {
    await using daemon = createSocket('udp4');
    await once(daemon.bind(0, '127.0.0.1'), 'listening');
    vi.stubEnv('AWS_XRAY_DAEMON_ADDRESS', `127.0.0.1:${daemon.address().port}`);
    const { tasks } = ecsWith({ FARGATE: started });
    const arrived = once(daemon, 'message');
    logUnder('request-1');
    for (const sampled of [0, 1]) {
      vi.stubEnv(
        '_X_AMZN_TRACE_ID',
        `Root=1-5759e988-bd862e3fe1be46a99427279${sampled};Parent=53995c3f42cd8ad8;Sampled=${sampled}`,
      );
      await tasks.start(order, { hasHadTask: true });
    }
    expect(
      String((await arrived)[0])
        .split('\n')
        .map((line) => JSON.parse(line)),
    ).toEqual([
      { format: 'json', version: 1 },
      {
        type: 'subsegment',
        id: expect.stringMatching(/^[0-9a-f]{16}$/),
        trace_id: '1-5759e988-bd862e3fe1be46a994272791',
        parent_id: '53995c3f42cd8ad8',
        namespace: 'aws',
        name: 'ECS',
        aws: { operation: 'RunTask' },
        start_time: expect.closeTo(Date.now() / 1000, -2),
        end_time: expect.closeTo(Date.now() / 1000, -2),
        error: false,
        annotations: { correlation_id: 'request-1' },
      },
    ]);
  });
});
