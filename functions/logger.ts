import { Logger } from '@aws-lambda-powertools/logger';
import { correlate } from '../shared/correlation.ts';
import { isSecretName, redactText } from '../shared/redaction.ts';

/** Each line is JSON, and is cleared of secrets on its way out, whoever wrote it. */
export const logger = new Logger({
  jsonReplacerFn: (name, value) => (isSecretName(name) ? '*' : typeof value === 'string' ? redactText(value) : value),
});

/** From here on, log lines and new jobs carry this id. */
export function logUnder(correlationId: string) {
  correlate(correlationId);
  logger.setCorrelationId(correlationId);
}
