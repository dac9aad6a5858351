import { type App, CfnOutput, Fn, Stack } from 'aws-cdk-lib';
import { DockerImageAsset, Platform } from 'aws-cdk-lib/aws-ecr-assets';
import { mapValues } from '../records.ts';
import * as topology from '../topology.ts';
import ytDlp from '../yt-dlp-release.json' with { type: 'json' };
import type { Assets } from './assets.ts';
import { connectEventSources } from './event-sources.ts';
import { grant } from './grants.ts';
import { createHttpApi } from './http-api.ts';
import { LongTask } from './long-task.ts';
import { Program } from './program.ts';
import { WorkQueue } from './queues.ts';
import { SocketApi } from './socket-api.ts';
import { createBucket, createTable } from './stores.ts';
import type { Tenant } from './tenants.ts';
import { WebSite } from './web-site.ts';

interface Props {
  tenant: Tenant;
  assets: Assets;
  settings: Record<string, string>;
  adminUsername?: string;
}

/** The topology for one tenant, who shares nothing with any other. */
export class TenantStack extends Stack {
  constructor(app: App, { tenant, assets, settings, adminUsername }: Props) {
    const { name, account, region } = tenant;
    super(app, `tapeloft-${name}`, {
      env: { account, region },
      description: `Tapeloft for ${name}`,
      tags: { 'tapeloft:tenant': name },
    });

    const resources = {
      table: createTable(this),
      bucket: createBucket(this),
      queues: mapValues(topology.queues, (spec, name) => new WorkQueue(this, name, spec).queue),
      parametersPath: `/tapeloft/${name}`,
      sockets: new SocketApi(this),
    };
    const task = new LongTask(this);
    const image = new DockerImageAsset(this, 'Image', {
      directory: assets.image,
      platform: Platform.LINUX_AMD64,
      buildArgs: { YT_DLP_URL: ytDlp.url, YT_DLP_SHA256: ytDlp.sha256 },
    });

    const addresses = {
      TAPELOFT_TABLE: resources.table.tableName,
      TAPELOFT_BUCKET: resources.bucket.bucketName,
      TAPELOFT_JOBS_QUEUE: resources.queues.jobs.queueUrl,
      TAPELOFT_DELIVERIES_QUEUE: resources.queues.deliveries.queueUrl,
      TAPELOFT_PARAMETERS: resources.parametersPath,
      TAPELOFT_SOCKET_URL: resources.sockets.stage.url,
      TAPELOFT_SOCKET_ENDPOINT: resources.sockets.stage.callbackUrl,
      TAPELOFT_TASK: this.toJsonString(task.placement),
    };
    const environmentOf = (program: topology.ProgramName) => ({
      ...settings,
      ...topology.environmentOf(program, addresses),
    });

    task.run(image, environmentOf('task'));
    grant(task.role, topology.task.grants, resources);

    const functions = mapValues(topology.functions, ({ grants }, name) => {
      const program = new Program(this, name, { bundles: assets.bundles, image, environment: environmentOf(name) });
      grant(program.role, grants, resources);
      if (grants.startsTasks) task.allowStart(program.role);
      return program.function;
    });
    if (adminUsername) functions.setup.addEnvironment('TAPELOFT_ADMIN_USERNAME', adminUsername);

    connectEventSources(this, resources, functions);
    resources.sockets.route(functions);
    const api = createHttpApi(this, functions);
    const site = new WebSite(this, {
      files: assets.web,
      api,
      media: resources.bucket,
      socketUrl: resources.sockets.stage.url,
    });
    new CfnOutput(this, 'Url', { value: api.apiEndpoint });
    new CfnOutput(this, 'AppUrl', { description: 'The web app, and the API again', value: site.url });
    new CfnOutput(this, 'FirstAdminPassword', {
      description: 'The parameter that holds it',
      value: `${resources.parametersPath}/first-admin-password`,
    });
  }

  /** Chosen at deploy time. The default would look them up in the account while synthesising. */
  override get availabilityZones(): string[] {
    return [0, 1].map((index) => Fn.select(index, Fn.getAzs()));
  }
}
