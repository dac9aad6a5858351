import { type App, CfnOutput, Fn, Stack, Tags } from 'aws-cdk-lib';
import { DockerImageAsset, Platform } from 'aws-cdk-lib/aws-ecr-assets';
import type { ResourceVariable } from '../../functions/variables.ts';
import type { FrontFacts } from '../../shared/front.ts';
import { keysOf, mapValues } from '../records.ts';
import * as topology from '../topology.ts';
import ytDlp from '../yt-dlp-release.json' with { type: 'json' };
import { Alerts } from './alerts.ts';
import type { Assets } from './assets.ts';
import { connectClock, connectQueues, connectStream } from './event-sources.ts';
import { Front } from './front.ts';
import { grant } from './grants.ts';
import { createHttpApi } from './http-api.ts';
import { LongTask } from './long-task.ts';
import { metricsNamespaceOf, type OutputName, parametersPathOf, stackNameOf, tenantTag } from './names.ts';
import { Program } from './program.ts';
import { DeadLetters, WorkQueue } from './queues.ts';
import { runSetup } from './setup.ts';
import { SocketApi } from './socket-api.ts';
import { createBucket, createTable } from './stores.ts';
import { limitSettings, type Tenant } from './tenants.ts';

interface Props {
  tenant: Tenant;
  assets: Assets;
  settings: Record<string, string>;
  hasBudget: boolean;
  adminUsername?: string;
}

/** The topology for one tenant, who shares nothing with any other. */
export class TenantStack extends Stack {
  constructor(app: App, { tenant, assets, settings, hasBudget, adminUsername }: Props) {
    const { name, account, region, domain } = tenant;
    super(app, stackNameOf(tenant), {
      env: { account, region },
      description: `Tapeloft for ${name}`,
      tags: { [tenantTag]: name },
    });
    Tags.of(this).add(tenantTag, name);

    const alerts = new Alerts(this, tenant, { hasBudget });
    const table = createTable(this);
    const bucket = createBucket(this);
    const deadLetters = new DeadLetters(this, alerts).queue;
    const queues = mapValues(
      topology.queues,
      (spec, name) => new WorkQueue(this, name, spec, deadLetters, alerts).queue,
    );
    const sockets = new SocketApi(this);
    const resources = { table, bucket, queues, sockets, parametersPath: parametersPathOf(tenant) };
    const task = new LongTask(this, alerts);
    const image = new DockerImageAsset(this, 'Image', {
      directory: assets.image,
      platform: Platform.LINUX_AMD64,
      buildArgs: { YT_DLP_URL: ytDlp.url, YT_DLP_SHA256: ytDlp.sha256 },
    });

    grant(task.role, topology.task.grants, resources);
    const functions = mapValues(topology.functions, ({ grants }, name) => {
      const program = new Program(this, name, { bundles: assets.bundles, image, alerts });
      grant(program.role, grants, resources);
      if (grants.startsTasks) task.allowStart(program.role);
      return program.function;
    });

    connectQueues(queues, functions);
    connectClock(this, functions);
    connectStream(this, table, functions, deadLetters, alerts);
    sockets.route(functions);
    const gatewayUrl = createHttpApi(this, functions, alerts).apiEndpoint;
    const keys = runSetup(this, functions[topology.runsFirst]);
    const proxyUrl = domain ? undefined : settings.TAPELOFT_BASE_URL;
    const front = new Front(this, {
      files: assets.web,
      gatewayUrl,
      socketUrl: sockets.stage.url,
      media: bucket,
      keys,
      domain,
      isProxied: Boolean(proxyUrl),
    });

    const frontFacts: FrontFacts = { url: front.url, keyId: front.keyId, secretDigest: keys.secretDigest };
    const addresses: Record<ResourceVariable, string> = {
      TAPELOFT_TABLE: table.tableName,
      TAPELOFT_BUCKET: bucket.bucketName,
      TAPELOFT_JOBS_QUEUE: queues.jobs.queueUrl,
      TAPELOFT_DELIVERIES_QUEUE: queues.deliveries.queueUrl,
      TAPELOFT_PARAMETERS: resources.parametersPath,
      TAPELOFT_SOCKET_URL: `${front.url}/${topology.socketName}`,
      TAPELOFT_SOCKET_ENDPOINT: sockets.stage.callbackUrl,
      TAPELOFT_FRONT: this.toJsonString(frontFacts),
      TAPELOFT_TASK: this.toJsonString(task.placement),
    };
    const environmentOf = (program: topology.ProgramName): Record<string, string> => ({
      ...settings,
      ...limitSettings(tenant),
      ...topology.environmentOf(program, addresses),
      // A request names the gateway as its host, whichever way it came.
      ...(topology.grantsOf(program).behindFront && { TAPELOFT_BASE_URL: proxyUrl ?? front.url }),
      ...(program === topology.runsFirst && adminUsername && { TAPELOFT_ADMIN_USERNAME: adminUsername }),
      POWERTOOLS_METRICS_NAMESPACE: metricsNamespaceOf(tenant),
    });
    task.run(image, environmentOf('task'));
    for (const name of keysOf(functions)) {
      for (const [variable, value] of Object.entries(environmentOf(name))) {
        functions[name].addEnvironment(variable, value);
      }
    }

    this.#output({
      Url: [front.url, 'The web app, the API and the address for apps'],
      AppUrl: [front.url, 'The same as Url'],
      GatewayUrl: [gatewayUrl, 'The API without CloudFront'],
      DistributionDomain: [front.distributionDomain, "What a domain's CNAME points at"],
      StackMark: [front.stackMark, 'By which the deploy sees that a domain leads here'],
      FirstAdminPassword: [`${resources.parametersPath}/first-admin-password`, 'The parameter that holds it'],
      AlertsTopic: [alerts.topic.topicArn, 'Where alarms and the budget report'],
      SetupFunction: [functions.setup.functionName, 'For tapeloft recover-admin'],
      DispatcherFunction: [functions.dispatcher.functionName, 'For tapeloft redrive'],
      JobsQueue: [queues.jobs.queueUrl],
      DeliveriesQueue: [queues.deliveries.queueUrl],
      DeadLetters: [deadLetters.queueUrl],
    });
  }

  #output(outputs: Record<OutputName, [value: string, description?: string]>) {
    for (const [id, [value, description]] of Object.entries(outputs)) new CfnOutput(this, id, { value, description });
  }

  /** Chosen at deploy time. The default would look them up in the account while synthesising. */
  override get availabilityZones(): string[] {
    return [0, 1].map((index) => Fn.select(index, Fn.getAzs()));
  }
}
