import { flatten } from './iam.ts';

/** They take no resource. The first two give names and a registry's login; the others only write traces. */
const accountWide = [
  'dynamodb:ListStreams',
  'ecr:GetAuthorizationToken',
  'xray:PutTraceSegments',
  'xray:PutTelemetryRecords',
];

/** Where the CDK keeps the code that all tenants of an account run. */
const readsCode = (action, arn) =>
  (action === 's3:GetObject' && /:s3:::cdk-hnb659fds-assets-[^/*]+\/\*\.zip$/.test(arn)) ||
  (/^ecr:(Batch(Check|Get)|GetDownload)/.test(action) && /repository\/cdk-hnb659fds-container-assets-[^*]+$/.test(arn));

/** Every way in which a template's roles could touch what is not its own, or others could use what is. */
export function reachOutside({ Resources }, tenant) {
  /** An ARN is the stack's own if it has named one of its resources, or its parameters' folder, before any wildcard. */
  function isOwn(arn) {
    const [fixed] = arn.split(/[*?]/);
    const references = fixed.match(/(?<=<)\w+(?=>)/g) ?? [];
    return references.some((id) => id in Resources) || fixed.includes(`:parameter/tapeloft/${tenant}/`);
  }

  function* faultsOf({ Effect, Action, Resource, Principal, Condition, ...rest }, type) {
    if (Effect === 'Deny') return;
    if (rest.NotAction || rest.NotResource || rest.NotPrincipal) yield 'allows by exception';
    if (Principal && Object.keys(Principal).join() !== 'Service') yield `trusts ${JSON.stringify(Principal)}`;
    if (Principal && type !== 'AWS::IAM::Role' && !Condition) yield "trusts a service on anybody's behalf";
    for (const arn of [Resource ?? []].flat().map(flatten)) {
      const actions = [Action].flat().filter((action) => !accountWide.includes(action) && !readsCode(action, arn));
      if (actions.length > 0 && !isOwn(arn)) yield `may ${actions} on ${arn}`;
    }
  }

  return Object.entries(Resources).flatMap(([id, { Type, Properties = {} }]) => {
    const { PolicyDocument, AssumeRolePolicyDocument, Policies = [], ManagedPolicyArns = [] } = Properties;
    const documents = [PolicyDocument, AssumeRolePolicyDocument, ...Policies.map((each) => each.PolicyDocument)];
    return [
      ...ManagedPolicyArns.map((arn) => `has ${flatten(arn)}`),
      ...documents.flatMap((document) => document?.Statement ?? []).flatMap((each) => [...faultsOf(each, Type)]),
    ].map((fault) => `${id} ${fault}`);
  });
}
