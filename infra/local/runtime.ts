import { z } from 'zod';
import { Username } from '../../shared/accounts/users.ts';
import { readSettings } from '../../shared/settings.ts';
import { hour, minute } from '../../shared/time.ts';
import { keysOf, mapValues } from '../records.ts';
import { type FunctionName, queues, runsFirst, schedules, table } from '../topology.ts';
import { awsPath, bucketName, demoPath, parametersPath, tableName } from './addresses.ts';
import { createAwsDoor } from './aws-door.ts';
import { runtimeClients } from './clients.ts';
import { prepareDemo } from './demo.ts';
import { reply } from './http.ts';
import { createHttpApi } from './http-api.ts';
import { openInstallation } from './installation.ts';
import { pollQueue, pumpStream, repeat } from './lambda/event-sources.ts';
import { createFargate } from './lambda/fargate.ts';
import type { Sandbox } from './lambda/instance.ts';
import { createPool } from './lambda/pool.ts';
import { openPort } from './port.ts';
import { localEnvironmentOf, prepareRunFolder } from './sandbox.ts';
import { createSocketApi } from './socket-api.ts';
import { openDynamoDb } from './stores/dynamodb.ts';
import { openParameterStore } from './stores/parameters.ts';
import { createQueue, createTable, removeExpiredRows } from './stores/provision.ts';
import { openS3 } from './stores/s3.ts';
import { openSqs } from './stores/sqs.ts';
import { openWebSite } from './web-site.ts';

export interface LocalOptions {
  host: string;
  port: number;
  data: string;
  demo?: boolean;
  environment: Record<string, string | undefined>;
}

/** How many processes of each function always run, and how many may. */
const poolSizes: Record<FunctionName, { kept: number; most: number }> = {
  api: { kept: 1, most: 4 },
  subsonic: { kept: 1, most: 6 },
  worker: { kept: 1, most: queues.jobs.concurrency },
  dispatcher: { kept: 1, most: 1 },
  courier: { kept: 0, most: queues.deliveries.concurrency },
  socket: { kept: 0, most: 2 },
  tick: { kept: 0, most: 1 },
  setup: { kept: 0, most: 1 },
};

const AdminVariables = z.object({
  TAPELOFT_ADMIN_USERNAME: Username.optional(),
  TAPELOFT_ADMIN_PASSWORD: z.string().max(256).optional(),
});
const SetupResult = z.object({ username: z.string(), isNew: z.boolean() });

/** Plays the topology on this machine: stores, then functions, then what feeds them, and the API last. */
export async function startLocal({ data, demo: wantsDemo, environment, ...address }: LocalOptions) {
  const { baseUrl } = readSettings(environment);
  const adminPassword = readAdminVariables(environment).TAPELOFT_ADMIN_PASSWORD;
  const installation = await openInstallation(data);
  const { key, folders } = installation;
  // The table first: its lock keeps a second process out of the folder.
  const dynamodb = await openDynamoDb(folders.table);
  const port = await openPort(address.host, address.port);
  const { host } = port;
  const [s3, sqs, parameters, webSite] = await Promise.all([
    openS3(folders.objects, bucketName),
    openSqs(),
    openParameterStore(installation.parametersPath),
    openWebSite(baseUrl),
    prepareRunFolder(folders.run),
  ]);

  // The demo's tracks are served from this very port, which the guard would refuse.
  const allowed = [environment.TAPELOFT_ALLOW_HOSTS, wantsDemo && host].filter(Boolean).join(',');
  const outer = { ...environment, TAPELOFT_ALLOW_HOSTS: allowed };
  const sandbox: Sandbox = {
    folder: folders.run,
    environmentOf: (program) => localEnvironmentOf(program, { installation, host, queueUrls, outer }),
  };
  const pools = mapValues(poolSizes, (size, name) => createPool(sandbox, name, size));
  const fargate = createFargate(sandbox);
  const sockets = createSocketApi(pools);
  const json = new Map([
    ['dynamodb', dynamodb.serve],
    ['sqs', sqs],
    ['ssm', parameters.serve],
    ['ecs', fargate.serve],
  ]);
  const tracePath = environment.TAPELOFT_TRACE_AWS_CALLS;
  port.mount(`${awsPath}/`, createAwsDoor({ s3, json, postToSocket: sockets.post }, { key, host, tracePath }));

  const clients = runtimeClients(key, host);
  await createTable(clients.dynamodb, tableName);
  const queueUrls = {
    jobs: await createQueue(clients.sqs, 'jobs'),
    deliveries: await createQueue(clients.sqs, 'deliveries'),
  };
  const [setup] = await Promise.all([
    pools[runsFirst].invoke({ password: adminPassword }).then(SetupResult.parse),
    ...Object.values(pools).map((pool) => pool.warm()),
  ]);
  await pools[runsFirst].stop();

  const stopping = new AbortController();
  const { signal } = stopping;
  for (const name of keysOf(queues)) {
    pollQueue(clients.sqs, queueUrls[name], queues[name], pools[queues[name].consumer], signal);
  }
  pumpStream(dynamodb.journal, pools[table.stream.consumer], signal);
  for (const { to, everyMinutes } of schedules) {
    void repeat(`The ${to}`, everyMinutes * minute, signal, () => pools[to].invoke({}));
  }
  void repeat('Expiry', hour, signal, async () => {
    await removeExpiredRows(clients.dynamodb, tableName, Date.now());
    await s3.applyLifecycle(Date.now());
  });

  const demo = wantsDemo ? await prepareDemo(folders.run, `http://${host}${demoPath}/`) : undefined;
  if (demo) port.mount(`${demoPath}/`, demo.serve);
  const api = createHttpApi(pools, { host, baseUrl });
  port.mount('', async (request, response) => reply(response, webSite(request) ?? (await api(request))));
  port.server.on('upgrade', sockets.upgrade);

  const passwordParameter = `${parametersPath}/first-admin-password`;
  return {
    url: `http://${host}`,
    admin: { ...setup, generatedPassword: parameters.get(passwordParameter) },
    /** Once it has been shown, only its hash should be left. */
    forgetGeneratedPassword: () => parameters.remove(passwordParameter),
    demo: demo && {
      url: demo.url,
      run: () => demo.run({ ...clients, queueUrl: queueUrls.jobs, username: setup.username, outer }),
    },

    async stop() {
      stopping.abort();
      sockets.closeAll();
      await Promise.all([fargate.stop(), ...Object.values(pools).map((pool) => pool.stop())]);
      port.close();
    },
  };
}

function readAdminVariables({ TAPELOFT_ADMIN_USERNAME, TAPELOFT_ADMIN_PASSWORD }: LocalOptions['environment']) {
  const { data, error } = AdminVariables.safeParse({
    TAPELOFT_ADMIN_USERNAME: TAPELOFT_ADMIN_USERNAME || undefined,
    TAPELOFT_ADMIN_PASSWORD: TAPELOFT_ADMIN_PASSWORD || undefined,
  });
  if (error) throw new Error(`${error.issues[0]?.path}: ${error.issues[0]?.message}`);
  return data;
}
