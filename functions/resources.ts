// Where a function finds the things that the topology grants it. The SDK reads its endpoints from the environment.

import { ApiGatewayManagementApiClient } from '@aws-sdk/client-apigatewaymanagementapi';
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { ECSClient } from '@aws-sdk/client-ecs';
import { S3Client } from '@aws-sdk/client-s3';
import { SQSClient } from '@aws-sdk/client-sqs';
import { SSMClient } from '@aws-sdk/client-ssm';
import { FrontFacts } from '../shared/front.ts';
import { openTasks, TaskPlacement } from '../shared/jobs/tasks.ts';
import { onFirstUse } from '../shared/on-first-use.ts';
import { openQueue } from '../shared/queues.ts';
import { openParameters } from '../shared/secrets/parameters.ts';
import { openBucket } from '../shared/storage/bucket.ts';
import { openLinks } from '../shared/storage/links.ts';
import { openPlayback } from '../shared/storage/playback.ts';
import { openTable } from '../shared/table/table.ts';
import { day, second } from '../shared/time.ts';
import { knownEndpoint, lean } from './lean-client.ts';
import { SigningHash } from './signing-hash.ts';
import { traced } from './traces.ts';
import type { ResourceVariable } from './variables.ts';

function variable(name: ResourceVariable): string {
  const value = process.env[name];
  if (!value) throw new Error(`${name} is not set: infra/topology.ts does not grant it to this function`);
  return value;
}

/** The SDK waits for ever by default. A stalled call must fail, and be tried again, while the lease still holds. */
const impatient = (socketTimeout: number) => ({
  requestHandler: { connectionTimeout: 3000, socketTimeout },
  // It would otherwise sort its middleware anew for each call.
  cacheMiddleware: true,
  sha256: SigningHash,
  ...knownEndpoint,
});

// The SDK's own checksums would end up in presigned URLs; uploads carry an MD5 instead.
const s3 = () =>
  new S3Client({
    ...impatient(300_000),
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
  });
const sqs = () => traced(lean(new SQSClient({ ...impatient(5000), useQueueUrlAsEndpoint: false })));

/** Most invocations use few of their clients, and making one takes milliseconds. A missing variable still shows at once. */
function late<Resource extends object>(name: ResourceVariable, open: (value: string) => Resource) {
  const value = variable(name);
  return onFirstUse(() => open(value));
}

export const table = () => openTable(traced(lean(new DynamoDBClient(impatient(5000)))), variable('TAPELOFT_TABLE'));
export const bucket = () => late('TAPELOFT_BUCKET', (name) => openBucket(traced(lean(s3())), name));
export const jobQueue = () => late('TAPELOFT_JOBS_QUEUE', (url) => openQueue(sqs(), url));
export const deliveryQueue = () => late('TAPELOFT_DELIVERIES_QUEUE', (url) => openQueue(sqs(), url));
export const parameters = () =>
  late('TAPELOFT_PARAMETERS', (path) => openParameters(traced(new SSMClient(impatient(5000))), path));
export const socketUrl = () => variable('TAPELOFT_SOCKET_URL');
export const front = () => FrontFacts.parse(JSON.parse(variable('TAPELOFT_FRONT')), { jitless: true });

export function links(seconds: number) {
  const secrets = parameters();
  // Players keep a link for hours, so theirs lasts a day unless the operator has asked for less.
  const playbackSeconds = process.env.TAPELOFT_LINK_SECONDS?.trim() ? seconds : day / second;
  const playback = () => openPlayback({ ...front(), privateKey: () => secrets.get('playback-key') }, playbackSeconds);
  return late('TAPELOFT_BUCKET', (name) => openLinks(s3(), name, seconds, playback()));
}

export const socketGateway = () =>
  late('TAPELOFT_SOCKET_ENDPOINT', (endpoint) =>
    traced(new ApiGatewayManagementApiClient({ ...impatient(5000), endpoint })),
  );

export const tasks = () =>
  late('TAPELOFT_TASK', (placement) =>
    openTasks(traced(new ECSClient(impatient(20_000))), TaskPlacement.parse(JSON.parse(placement))),
  );
