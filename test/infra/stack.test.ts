import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Match, Template } from 'aws-cdk-lib/assertions';
import { CfnQueue, Queue } from 'aws-cdk-lib/aws-sqs';
import { describe, expect, it } from 'vitest';
import { createApp } from '../../infra/aws/synthesise.ts';
import { readTenants } from '../../infra/aws/tenants.ts';
import { functions, programs } from '../../infra/topology.ts';
import { buildWebApp } from '../../infra/web-app.ts';
import { newFolder, testFolder } from '../support/folders.ts';
import { readTemplate, rolesOf } from '../support/iam.ts';

const json = readTemplate();
const template = Template.fromJSON(json);
const propertiesOf = (type) => Object.values(template.findResources(type)).map(({ Properties }) => Properties);
const assets = {
  bundles: join(testFolder(), 'assets', 'bundles'),
  image: join(testFolder(), 'assets', 'image'),
  web: await buildWebApp(),
};
const appFor = (tenants, environment = {}) => createApp({ tenants, assets, outdir: newFolder(), environment });

describe('the stack', () => {
  it('has nothing that is paid by the hour', () => {
    const types = Object.values(json.Resources).map(({ Type }) => Type);
    expect(
      types.filter((type) => /NatGateway|LoadBalanc|ECS::Service|VPCEndpoint|EIP|SecretsManager|KMS/.test(type)),
    ).toEqual([]);
    expect(JSON.stringify(json)).not.toMatch(/Provisioned|ReservedConcurrent/);
  });

  it('gives each program a role of its own, with no wildcard action and no managed policy', () => {
    const ours = propertiesOf('AWS::Lambda::Function').filter(
      ({ Environment }) => Environment?.Variables.POWERTOOLS_SERVICE_NAME,
    );
    const roles = ours.map(({ Role }) => Role['Fn::GetAtt'][0]);
    expect(new Set(roles).size).toBe(Object.keys(functions).length);
    for (const role of roles) expect(json.Resources[role].Properties.ManagedPolicyArns).toBeUndefined();
    for (const program of programs) {
      const statements = rolesOf().statementsOf(program);
      expect(statements.flatMap(({ Action }) => Action).join()).not.toContain('*');
      // The one action that takes no resource.
      expect(
        statements.filter(({ Resource, Action }) => Resource === '*' && Action !== 'dynamodb:ListStreams'),
      ).toEqual([]);
    }
  });

  it('keeps the bucket private, and table and bucket beyond its own end', () => {
    const blocked = {
      BlockPublicAcls: true,
      BlockPublicPolicy: true,
      IgnorePublicAcls: true,
      RestrictPublicBuckets: true,
    };
    template.hasResource('AWS::S3::Bucket', {
      DeletionPolicy: 'Retain',
      Properties: { PublicAccessBlockConfiguration: blocked },
    });
    template.hasResource('AWS::DynamoDB::Table', {
      DeletionPolicy: 'Retain',
      Properties: {
        StreamSpecification: { StreamViewType: 'NEW_AND_OLD_IMAGES' },
        TimeToLiveSpecification: { Enabled: true },
      },
    });
    const { LifecycleConfiguration } = propertiesOf('AWS::S3::Bucket')[0];
    expect(LifecycleConfiguration.Rules.filter((rule) => rule.ExpirationInDays).map(({ Prefix }) => Prefix)).toEqual([
      'archives/',
      'uploads/',
    ]);
  });

  it('has partial batch failures and a dead-letter queue with an alarm for each event source', () => {
    const sources = propertiesOf('AWS::Lambda::EventSourceMapping');
    const alarms = JSON.stringify(propertiesOf('AWS::CloudWatch::Alarm'));
    expect(sources).toHaveLength(3);
    for (const { FunctionResponseTypes, EventSourceArn, DestinationConfig } of sources) {
      const source = json.Resources[EventSourceArn['Fn::GetAtt'][0]].Properties;
      const deadLetters = DestinationConfig?.OnFailure.Destination ?? source.RedrivePolicy.deadLetterTargetArn;
      expect(FunctionResponseTypes).toEqual(['ReportBatchItemFailures']);
      expect(alarms).toContain(deadLetters['Fn::GetAtt'][0]);
    }
  });

  it('runs the worker and the task from one image, and lets nothing in to the task', () => {
    const worker = propertiesOf('AWS::Lambda::Function').find(({ PackageType }) => PackageType === 'Image');
    const [container] = propertiesOf('AWS::ECS::TaskDefinition')[0].ContainerDefinitions;
    const tagOf = (image) => /[0-9a-f]{64}/.exec(JSON.stringify(image))[0];
    expect(tagOf(container.Image)).toBe(tagOf(worker.Code));
    template.hasResourceProperties('AWS::EC2::SecurityGroup', { SecurityGroupIngress: Match.absent() });
  });

  it("serves the web app and the API under one host, which cannot read users' files", () => {
    const [{ DistributionConfig: config }] = propertiesOf('AWS::CloudFront::Distribution');
    expect(config.CacheBehaviors.map(({ PathPattern }) => PathPattern)).toEqual([
      '/api/*',
      '/share/*',
      '/feeds/*',
      '/admin/*',
      '/rest/*',
    ]);
    // The ids of AWS's CachingDisabled and AllViewerExceptHostHeader.
    expect(new Set(config.CacheBehaviors.map((each) => `${each.CachePolicyId} ${each.OriginRequestPolicyId}`))).toEqual(
      new Set(['4135ea2d-6df8-44a3-9df3-4b5a84be39ad b689b0a8-53d0-40ab-baf2-68738e2966ac']),
    );
    const readable = propertiesOf('AWS::S3::BucketPolicy').filter((policy) =>
      JSON.stringify(policy).includes('cloudfront'),
    );
    expect(readable.map(({ Bucket }) => Bucket.Ref)).toEqual([expect.stringMatching(/^WebBucket/)]);
    expect(JSON.stringify(propertiesOf('AWS::CloudFront::ResponseHeadersPolicy'))).toContain(
      "default-src 'none'; script-src 'self';",
    );
  });

  it('ticks each minute', () => {
    template.hasResourceProperties('AWS::Scheduler::Schedule', { ScheduleExpression: 'rate(1 minute)' });
  });
});

describe('the synthesis', () => {
  it('makes a stack for each tenant with no look-up, with the settings and without the password', () => {
    const tenants = [{ name: 'one', account: '012345678901', region: 'eu-west-1' }, { name: 'two' }];
    const assembly = appFor(tenants, { TAPELOFT_JOB_RETENTION_DAYS: '7', TAPELOFT_ADMIN_PASSWORD: 'hunter2' }).synth();
    expect(assembly.manifest.missing).toBeUndefined();
    expect(assembly.stacks.map(({ stackName }) => stackName)).toEqual(['tapeloft-one', 'tapeloft-two']);
    const text = JSON.stringify(assembly.stacks[0].template);
    expect(text).toContain('"TAPELOFT_JOB_RETENTION_DAYS":"7"');
    expect(text).not.toMatch(/hunter2|tapeloft\/two/);
  });

  it('fails on a finding of cdk-nag', () => {
    const app = appFor([{ name: 'default' }]);
    new Queue(app.node.findChild('tapeloft-default'), 'Careless');
    expect(() => app.synth()).toThrow(/AwsSolutions-SQS/);
  });

  it("fails on a finding of CloudFormation's validation", () => {
    const app = appFor([{ name: 'default' }]);
    app.node
      .findAll()
      .find((construct) => construct instanceof CfnQueue)
      .addPropertyOverride('NoSuchProperty', 1);
    expect(() => app.synth()).toThrow(/NoSuchProperty/);
  });
});

describe('the tenants file', () => {
  const text = 'tenants:\n  - name: home # für uns\n    account: 012345678901\n    region: eu-west-1\n';
  function read(bytes) {
    const path = join(newFolder(), 'tenants.yaml');
    if (bytes) writeFileSync(path, bytes);
    return readTenants(path);
  }

  it.each([
    ['UTF-8', text],
    ['a byte-order mark and CRLF', `\ufeff${text.replaceAll('\n', '\r\n')}`],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['Latin-1', Buffer.from(text, 'latin1')],
  ])('reads with %s', async (_form, bytes) => {
    expect(await read(bytes)).toEqual([{ name: 'home', account: '012345678901', region: 'eu-west-1' }]);
  });

  it('may be absent', async () => expect(await read()).toEqual([{ name: 'default' }]));

  it('names what is wrong in it', async () => {
    await expect(read(text.replace('eu-west-1', 'Ireland'))).rejects.toThrow(/tenants\[0\]\.region/);
    await expect(read('tenants:\n  - name: a\n  - name: a\n')).rejects.toThrow('one name');
  });
});
