import { randomBytes } from 'node:crypto';
import { messageOf } from '../../shared/faults.ts';
import { mapValues } from '../records.ts';
import { type FunctionName, queues, runsFirst } from '../topology.ts';
import { awsPath, bucketName, tableName } from './addresses.ts';
import { createAwsDoor } from './aws-door.ts';
import { traceInvocations, traceOwnCalls } from './call-trace.ts';
import { runtimeClients } from './clients.ts';
import { type Answer, awsError, jsonAnswer } from './http.ts';
import { type Installation, writeJson } from './installation.ts';
import { createFargate } from './lambda/fargate.ts';
import type { Sandbox } from './lambda/instance.ts';
import { createPool } from './lambda/pool.ts';
import { openPort } from './port.ts';
import { localEnvironmentOf, prepareRunFolder } from './sandbox.ts';
import type { Environment } from './settings.ts';
import { createSocketApi } from './socket-api.ts';
import { openDynamoDb } from './stores/dynamodb.ts';
import { openParameterStore } from './stores/parameters.ts';
import { createQueue, createTable } from './stores/provision.ts';
import { openS3 } from './stores/s3.ts';
import { openSqs } from './stores/sqs.ts';

/** How many processes of each function always run, and how many may. */
const poolSizes: Record<FunctionName, { kept: number; most: number }> = {
  api: { kept: 1, most: 4 },
  subsonic: { kept: 1, most: 6 },
  jellyfin: { kept: 0, most: 6 },
  mstream: { kept: 0, most: 6 },
  worker: { kept: 1, most: queues.jobs.concurrency },
  dispatcher: { kept: 1, most: 1 },
  courier: { kept: 0, most: queues.deliveries.concurrency },
  socket: { kept: 0, most: 2 },
  tick: { kept: 0, most: 1 },
  setup: { kept: 0, most: 1 },
};

/** The stores behind their door, and functions that are ready to be called. Nothing calls them yet. */
export async function openBackend(
  installation: Installation,
  address: { host: string; port: number },
  environmentFor: (ownHost: string) => Environment,
) {
  const { key, folders } = installation;
  // The table first: its lock keeps a second process out of the folder.
  const dynamodb = await openDynamoDb(folders.table);
  const port = await openPort(address.host, address.port);
  const { host } = port;
  const [s3, sqs, parameters] = await Promise.all([
    openS3(folders.objects, bucketName),
    openSqs(),
    openParameterStore(installation.parametersPath),
    prepareRunFolder(folders.run),
  ]);

  const outer = environmentFor(host);
  const frontSecret = randomBytes(32).toString('hex');
  const sandbox: Sandbox = {
    folder: folders.run,
    environmentOf: (program) => localEnvironmentOf(program, { installation, host, queueUrls, frontSecret, outer }),
  };
  const tracePath = outer.TAPELOFT_TRACE_AWS_CALLS;
  const pools = mapValues(poolSizes, (size, name) =>
    traceInvocations(tracePath, name, createPool(sandbox, name, size)),
  );
  const fargate = createFargate(sandbox);
  const sockets = createSocketApi(pools);
  const json = new Map([
    ['dynamodb', dynamodb.serve],
    ['sqs', sqs],
    ['ssm', parameters.serve],
    ['ecs', fargate.serve],
  ]);

  /** It is called so seldom that its process is not kept. */
  function setUp(event: unknown) {
    const pool = createPool(sandbox, runsFirst, poolSizes[runsFirst]);
    return pool.invoke(event).finally(pool.stop);
  }

  /** Lambda's Invoke, for the one function that an operator calls. */
  async function invoke(name: string, event: Buffer): Promise<Answer> {
    if (name !== runsFirst) return awsError('ResourceNotFoundException', name);
    try {
      return jsonAnswer(200, await setUp(JSON.parse(event.toString())));
    } catch (error) {
      const errorMessage = messageOf(error).replace(/^\w+: |\n\s+at .*/g, '');
      return { ...jsonAnswer(200, { errorMessage }), headers: { 'x-amz-function-error': 'Unhandled' } };
    }
  }

  const door = { key, host, tracePath };
  port.mount(`${awsPath}/`, createAwsDoor({ s3, json, postToSocket: sockets.post, invoke }, door));

  const clients = runtimeClients(key, host);
  await createTable(clients.dynamodb, tableName);
  const queueUrls = {
    jobs: await createQueue(clients.sqs, 'jobs'),
    deliveries: await createQueue(clients.sqs, 'deliveries'),
  };
  await writeJson(installation.addressPath, { v: 1, host });

  async function stop() {
    sockets.closeAll();
    await Promise.all([fargate.stop(), ...Object.values(pools).map((pool) => pool.stop())]);
    port.close();
  }

  const { journal } = dynamodb;
  return {
    port,
    outer,
    journal,
    s3,
    sqs: traceOwnCalls(tracePath, 'sqs', sqs),
    parameters,
    clients,
    queueUrls,
    pools,
    sockets,
    frontSecret,
    setUp,
    stop,
  };
}
