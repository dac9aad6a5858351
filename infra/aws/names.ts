// The names by which the stack and the operator's commands know the same things.
import type { QueueName } from '../topology.ts';

type Named = { name: string };

export const stackNameOf = ({ name }: Named) => `tapeloft-${name}`;
export const parametersPathOf = ({ name }: Named) => `/tapeloft/${name}`;
export const metricsNamespaceOf = ({ name }: Named) => `Tapeloft/${name}`;

export const tenantTag = 'tapeloft:tenant';
export const certificateParameter = 'Certificate';
/** Comes with the web app, and holds the `StackMark` output. */
export const stackHeader = 'x-tapeloft-stack';

/** Where a dead letter can come from. */
export type EventSourceName = QueueName | 'stream';

export type OutputName =
  | 'Url'
  | 'AppUrl'
  | 'GatewayUrl'
  | 'DistributionDomain'
  | 'StackMark'
  | 'FirstAdminPassword'
  | 'AlertsTopic'
  | 'SetupFunction'
  | 'DispatcherFunction'
  | `${Capitalize<QueueName>}Queue`
  | 'DeadLetters';
