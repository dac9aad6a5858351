import type { IncomingMessage } from 'node:http';
import { z } from 'zod';
import { frontHeaders } from '../../shared/front.ts';
import { readSettings } from '../../shared/settings.ts';
import { servedShelves } from '../../shared/storage/playback.ts';
import { hour, minute } from '../../shared/time.ts';
import { keysOf } from '../records.ts';
import { queues, schedules, table } from '../topology.ts';
import { demoPath, parametersPath, tableName } from './addresses.ts';
import { openBackend } from './backend.ts';
import { prepareDemo } from './demo.ts';
import { reply } from './http.ts';
import { createHttpApi } from './http-api.ts';
import { openInstallation } from './installation.ts';
import { pollQueue, pumpStream, repeat } from './lambda/event-sources.ts';
import { type Environment, readLocalSettings } from './settings.ts';
import { serveSignedUrls } from './signed-urls.ts';
import { removeExpiredRows } from './stores/provision.ts';
import { peerOf, viewerOf } from './viewer.ts';
import { openWebSite } from './web-site.ts';

export interface LocalOptions {
  host: string;
  port: number;
  data: string;
  demo?: boolean;
  environment: Environment;
}

const SetupResult = z.object({ username: z.string(), isNew: z.boolean(), publicKey: z.string() });

/** Plays the topology on this machine: stores, then functions, then what feeds them, and the front last. */
export async function startLocal({ data, demo: wantsDemo, environment, ...address }: LocalOptions) {
  const { baseUrl } = readSettings(environment);
  const { adminPassword, trustedProxies } = readLocalSettings(environment);
  const installation = await openInstallation(data);
  const backend = await openBackend(installation, address, (host) => ({
    ...environment,
    // The demo's tracks are served from this very port, which the guard would refuse.
    TAPELOFT_ALLOW_HOSTS: [environment.TAPELOFT_ALLOW_HOSTS, wantsDemo && host].filter(Boolean).join(','),
  }));
  const { port, pools, clients, queueUrls, s3, parameters, outer } = backend;
  const { host } = port;

  const [{ publicKey, ...admin }, webSite] = await Promise.all([
    backend.setUp({ password: adminPassword }).then(SetupResult.parse),
    openWebSite(baseUrl),
    ...Object.values(pools).map((pool) => pool.warm()),
  ]);

  const stopping = new AbortController();
  const { signal } = stopping;
  for (const name of keysOf(queues)) {
    pollQueue(backend.sqs, queueUrls[name], queues[name], pools[queues[name].consumer], signal);
  }
  pumpStream(backend.journal, pools[table.stream.consumer], signal);
  for (const { to, everyMinutes } of schedules) {
    void repeat(`The ${to}`, everyMinutes * minute, signal, () => pools[to].invoke({}));
  }
  void repeat('Expiry', hour, signal, async () => {
    await removeExpiredRows(clients.dynamodb, tableName, Date.now());
    await s3.applyLifecycle(Date.now());
  });

  const demo = wantsDemo ? await prepareDemo(installation.folders.run, `http://${host}${demoPath}/`) : undefined;
  if (demo) port.mount(`${demoPath}/`, demo.serve);
  const signedUrls = serveSignedUrls(s3, host, publicKey);
  for (const shelf of servedShelves) port.mount(`/${shelf}`, signedUrls);

  function stamp(request: IncomingMessage) {
    const viewer = viewerOf(peerOf(request), request.headersDistinct['x-forwarded-for']?.join(), trustedProxies);
    return { [frontHeaders.secret]: backend.frontSecret, [frontHeaders.viewer]: `${viewer}:0` };
  }
  const api = createHttpApi(pools, { host, baseUrl, stamp });
  port.mount('', async (request, response) => reply(response, webSite(request) ?? (await api(request))));
  port.server.on('upgrade', backend.sockets.upgrade);

  const passwordParameter = `${parametersPath}/first-admin-password`;
  return {
    url: `http://${host}`,
    admin: { ...admin, generatedPassword: parameters.get(passwordParameter) },
    /** Once it has been shown, only its hash should be left. */
    forgetGeneratedPassword: () => parameters.remove(passwordParameter),
    demo: demo && {
      url: demo.url,
      run: () => demo.run({ ...clients, queueUrl: queueUrls.jobs, username: admin.username, outer }),
    },

    async stop() {
      stopping.abort();
      await backend.stop();
    },
  };
}
