import { globSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Template } from 'aws-cdk-lib/assertions';
import { CfnQueue, Queue } from 'aws-cdk-lib/aws-sqs';
import { describe, expect, it } from 'vitest';
import { billOf } from '../../infra/aws/cost/bill.ts';
import { Template as PricedTemplate } from '../../infra/aws/cost/template.ts';
import { idle } from '../../infra/aws/cost/usage.ts';
import { createApp } from '../../infra/aws/synthesise.ts';
import { readTenants } from '../../infra/aws/tenants.ts';
import { projectRoot } from '../../infra/project.ts';
import { programs } from '../../infra/topology.ts';
import { buildWebApp } from '../../infra/web-app.ts';
import { readSettings, settingVariables } from '../../shared/settings.ts';
import { newFolder, testFolder } from '../support/folders.ts';
import { reachOutside } from '../support/isolation.ts';
import { environmentIn } from '../support/templates.ts';

/** As the global set-up has built them. */
const assets = {
  bundles: join(testFolder(), 'assets', 'bundles'),
  image: join(testFolder(), 'assets', 'image'),
  web: await buildWebApp(),
};

const appFor = (tenants, environment = {}) => createApp({ tenants, assets, outdir: newFolder(), environment });

// The hardest pair: one account, one region, and a name that starts with the other.
const place = { account: '012345678901', region: 'eu-west-1' };
const limits = { storageGb: 200, subscriptions: 1, playlists: 2, requestsPerMinute: 3, runningJobs: 4 };
const tenants = [
  { name: 'home', ...place, domain: 'music.example.com', email: 'me@example.com', budget: 5, limits },
  { name: 'home-2', ...place },
];
const shell = {
  TAPELOFT_JOB_RETENTION_DAYS: '7',
  TAPELOFT_QUOTA_STORAGE_GB: '9',
  TAPELOFT_ADMIN_USERNAME: 'owner',
  TAPELOFT_ADMIN_PASSWORD: 'hunter2',
};
const assembly = appFor(tenants, shell).synth();
const [home, other] = assembly.stacks.map(({ template }) => template);
const ofType = (template, type) => Object.values(template.Resources).filter(({ Type }) => Type === type);
const edited = (edit) => {
  const copy = structuredClone(home);
  edit(copy);
  return copy;
};

describe('two tenants', () => {
  it('are a stack each, with no look-up, no warning and no password', () => {
    expect(assembly.manifest.missing).toBeUndefined();
    expect(assembly.stacks.map(({ stackName }) => stackName)).toEqual(['tapeloft-home', 'tapeloft-home-2']);
    expect(assembly.stacks.flatMap(({ messages }) => messages.filter(({ level }) => level !== 'info'))).toEqual([]);
    expect(JSON.stringify([home, other])).not.toMatch(/hunter2|Fn::ImportValue|"Export"/);
  });

  it('have no role that reaches the other', () => {
    expect([reachOutside(home, 'home'), reachOutside(other, 'home-2')]).toEqual([[], []]);
  });

  const grant = (Action, Resource) => (template) =>
    ofType(template, 'AWS::IAM::Policy')[0].Properties.PolicyDocument.Statement.push({
      Effect: 'Allow',
      Action,
      Resource,
    });
  const firstRole = (template) => ofType(template, 'AWS::IAM::Role')[0].Properties;
  it.each([
    ['every table', grant('dynamodb:GetItem', '*')],
    [
      'parameters by the start of a name',
      grant('ssm:GetParameter', 'arn:aws:ssm:eu-west-1:012345678901:parameter/tapeloft/home*'),
    ],
    [
      "the other's key",
      grant('ssm:GetParameter', 'arn:aws:ssm:eu-west-1:012345678901:parameter/tapeloft/home-2/vault-key'),
    ],
    [
      'a managed policy',
      (template) => Object.assign(firstRole(template), { ManagedPolicyArns: ['AWSLambdaBasicExecutionRole'] }),
    ],
    [
      'trust in the account',
      (template) =>
        Object.assign(firstRole(template).AssumeRolePolicyDocument.Statement[0], { Principal: { AWS: place.account } }),
    ],
  ])('would be caught with a role that had %s', (_what, edit) => {
    expect(reachOutside(edited(edit), 'home')).toHaveLength(1);
  });

  it('give nothing the same name', () => {
    const namesIn = (template) =>
      JSON.stringify(template).match(
        /"(Name|CallerReference|(Bucket|Table|Queue|Role|Function|Topic|Alarm|Budget|LogGroup)Name|Family)":"[^"]*tapeloft[^"]*"/gi,
      );
    expect(namesIn(home).length).toBeGreaterThan(5);
    expect(namesIn(home).filter((name) => !/TAPELOFT_/.test(name) && namesIn(other).includes(name))).toEqual([]);
  });

  it('tag all that costs money, and hold a budget against that tag', () => {
    const costly = /::(Table|Bucket|Queue|Topic|Function|Distribution|LogGroup|Alarm|Api|Cluster|TaskDefinition)$/;
    const untagged = Object.entries(home.Resources).filter(
      ([, { Type, Properties }]) =>
        costly.test(Type) && !/"tapeloft:tenant"(,"Value")?:"home"/.test(JSON.stringify(Properties.Tags)),
    );
    expect(untagged.map(([id]) => id)).toEqual([]);
    expect(ofType(home, 'AWS::Budgets::Budget')[0].Properties.Budget).toMatchObject({
      BudgetLimit: { Amount: 5 },
      CostFilters: { TagKeyValue: ['user:tapeloft:tenant$home'] },
    });
    expect(ofType(home, 'AWS::SNS::Subscription')).toMatchObject([{ Properties: { Endpoint: 'me@example.com' } }]);
  });

  it("have their own limits, over the shell's", () => {
    expect(readSettings(environmentIn(home, 'worker')).quotas).toEqual({
      storageBytes: 200e9,
      subscriptions: 1,
      playlists: 2,
      requestsPerMinute: 3,
      runningJobs: 4,
    });
    expect(environmentIn(other, 'api')).toMatchObject({ TAPELOFT_QUOTA_STORAGE_GB: '9' });
  });

  it('may have a domain, which then is the only host that the API names', () => {
    Template.fromJSON(home).hasResourceProperties('AWS::CloudFront::Distribution', {
      DistributionConfig: { Aliases: ['music.example.com'], ViewerCertificate: { SslSupportMethod: 'sni-only' } },
    });
    expect(environmentIn(home, 'api')).toMatchObject({
      TAPELOFT_BASE_URL: 'https://music.example.com',
      TAPELOFT_SOCKET_URL: 'https://music.example.com/socket',
    });
    expect(JSON.stringify(environmentIn(home, 'api').TAPELOFT_FRONT)).toContain('https://music.example.com');
  });
});

describe('the synthesis', () => {
  it('leaves the budget out where CloudFormation knows none', () => {
    const places = [{ name: 'north', region: 'eu-north-1' }, { name: 'unsaid' }, { name: 'west', region: 'eu-west-1' }];
    const { children } = appFor(places, { CDK_DEFAULT_REGION: 'eu-central-2' }).node;
    const withBudget = children.filter(({ node }) => node.tryFindChild('Alerts')?.node.tryFindChild('Budget'));
    expect(withBudget.map(({ stackName }) => stackName)).toEqual(['tapeloft-west']);
  });

  it('refuses a setting that holds a password, and does not repeat it', () => {
    const environment = { TAPELOFT_PO_TOKEN_URL: 'https://me:hunter2@tokens.example' };
    expect(() => appFor(tenants, environment)).toThrow(/^TAPELOFT_PO_TOKEN_URL: must not hold(?!.*hunter2)/);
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

describe('the environment', () => {
  // The bundler breaks long lines, even within a string.
  const codeOf = (program) =>
    globSync(join(assets.bundles, program, '*'))
      .map((path) => readFileSync(path, 'utf8'))
      .join()
      .replaceAll('\\\n', '');
  const named = programs.map((program) => [program, new Set(codeOf(program).match(/TAPELOFT_[A-Z_]+/g))]);
  /** The programs set these themselves: for a task that they start, and for yt-dlp. */
  const handedOn = ['TAPELOFT_TASK_ORDER', 'TAPELOFT_PROXY_PORT', 'TAPELOFT_PATTERNS'];
  /** A setting has a default, and is set only where the operator has set it. */
  const isOptional = (name) => name in settingVariables({ [name]: 'x' }) && !(name in shell);

  /** The variables that a program's bundle names and its stack does not set. */
  const unsetIn = (template) =>
    named.flatMap(([program, names]) =>
      [...names]
        .filter((name) => !(name in environmentIn(template, program) || isOptional(name) || handedOn.includes(name)))
        .map((name) => `${program}: ${name}`),
    );

  it('has every variable of ours that a bundle reads', () => expect([unsetIn(home), unsetIn(other)]).toEqual([[], []]));

  it.each([
    ['TAPELOFT_FRONT', ['api', 'subsonic', 'jellyfin', 'mstream']],
    ['TAPELOFT_TASK', ['worker']],
    ['TAPELOFT_ADMIN_USERNAME', ['setup']],
    ['TAPELOFT_TABLE', programs],
  ])('would be caught without %s', (name, readers) => {
    const without = JSON.parse(JSON.stringify(home).replaceAll(`"${name}"`, '"OTHER"'));
    expect(unsetIn(without)).toEqual(readers.map((program) => `${program}: ${name}`));
  });

  it('is read for nothing else but what Lambda sets, or has a fallback', () => {
    const sources = globSync(join(projectRoot, '{functions,shared,events}/**/*.ts')).map((path) =>
      readFileSync(path, 'utf8'),
    );
    const reads = sources.join().match(/(?<=process\.env\.)\w+|(?<=const \{)[^}]*(?=\} = process\.env)/g);
    const foreign = reads.join().match(/\b(?!TAPELOFT_)[A-Z][A-Z_]+/g);
    expect(new Set(foreign)).toEqual(
      new Set(['AWS_ENDPOINT_URL', 'AWS_XRAY_DAEMON_ADDRESS', 'HOME', 'PATH', 'XDG_CACHE_HOME']),
    );
  });
});

describe('the bill', () => {
  const billFor = (template, usage = {}) => billOf(PricedTemplate.parse(template), { ...idle, ...usage });
  const copyOf = (type) => (template) => Object.assign(template.Resources, { Another: ofType(template, type)[0] });

  it('of an idle tenant is ten cents or more under $1.50 at list prices', () => {
    for (const template of [home, other]) expect(billFor(template).dollars).toBeLessThanOrEqual(1.4);
  });

  it.each([
    ['AWS::CloudWatch::Alarm', 0.1],
    // Five pollers that ask every 20 seconds, at $0.40 a million.
    ['AWS::Lambda::EventSourceMapping', 0.2628],
  ])('grows with one more %s', (type, dollars) => {
    expect(billFor(edited(copyOf(type))).dollars - billFor(home).dollars).toBeCloseTo(dollars, 4);
  });

  it.each([
    [{ Type: 'AWS::EC2::NatGateway' }, 'Another (AWS::EC2::NatGateway)'],
    [{ Type: 'AWS::DynamoDB::Table', Properties: { BillingMode: 'PROVISIONED' } }, 'Another with this BillingMode'],
  ])('is refused for %j, which it has no price for', (Another, cause) => {
    expect(() => billFor(edited(({ Resources }) => Object.assign(Resources, { Another })))).toThrow(cause);
  });

  it('adds what is used, at the sizes that the template gives', () => {
    const { used } = billFor(home, { mediaGb: 100, playedGb: 10, taskHours: 10 });
    // 2 vCPU, 4 GB, 40 GB of disk beyond the free 20, and a public address.
    expect(used.map(({ dollars }) => dollars)).toEqual([2.3, 0.85, 1.0818].map((each) => expect.closeTo(each, 4)));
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
    await expect(read('# nobody yet')).rejects.toThrow('it is empty');
  });

  it('takes a domain, limits and a budget', async () => {
    const more = '    domain: Müsik.example.\n    budget: 7.5\n    limits: { storageGb: 0, runningJobs: 2 }\n';
    expect(await read(text + more)).toMatchObject([
      { domain: 'xn--msik-0ra.example', budget: 7.5, limits: { storageGb: 0, runningJobs: 2 } },
    ]);
  });

  it.each([
    ['domain: https://music.example', /host name.*\n.*domain/],
    ['budget: $5', /plain number.*\n.*budget/],
    ['budget: 1.000', /plain number.*\n.*budget/],
    ['email: me', /email address/],
    ['limits: { runningJobs: 0 }', />=1.*\n.*limits\.runningJobs/],
    ['limits: { playlists: 1.5 }', /int.*\n.*limits\.playlists/],
    ['limits: { storage: 5 }', /"storage"/],
    ['domain: a.example\n  - name: other\n    domain: A.example', /one domain/],
  ])('refuses %s', (line, cause) => expect(read(`${text}    ${line}\n`)).rejects.toThrow(cause));

  it('has a limit to its size', () => expect(read(`${text}#${'x'.repeat(1e6)}`)).rejects.toThrow('larger than 1 MB'));
});
