import { Stack } from 'aws-cdk-lib';
import { AccessLogFormat } from 'aws-cdk-lib/aws-apigateway';
import { HttpApi, HttpMethod, LogGroupLogDestination } from 'aws-cdk-lib/aws-apigatewayv2';
import { HttpLambdaIntegration } from 'aws-cdk-lib/aws-apigatewayv2-integrations';
import type { IFunction } from 'aws-cdk-lib/aws-lambda';
import type { Construct } from 'constructs';
import { type FunctionName, httpRoutes } from '../topology.ts';
import { accept } from './accept.ts';
import type { Alerts } from './alerts.ts';
import { createLogs } from './logs.ts';

/** Neither path nor query: the addresses of feeds and shares are secrets. */
const logLine = {
  requestId: '$context.requestId',
  time: '$context.requestTime',
  ip: '$context.identity.sourceIp',
  method: '$context.httpMethod',
  route: '$context.routeKey',
  status: '$context.status',
  milliseconds: '$context.responseLatency',
  error: '$context.integrationErrorMessage',
};

export function createHttpApi(scope: Construct, functions: Record<FunctionName, IFunction>, alerts: Alerts): HttpApi {
  const api = new HttpApi(scope, 'Http', { apiName: Stack.of(scope).stackName, createDefaultStage: false });
  const logs = createLogs(api);
  // A function that is throttled writes no line of its own.
  alerts.countErrors(logs, 'gateway');
  api.addStage('Stage', {
    stageName: '$default',
    autoDeploy: true,
    // What a flood can cost has a ceiling.
    throttle: { rateLimit: 200, burstLimit: 400 },
    accessLogSettings: {
      destination: new LogGroupLogDestination(logs),
      format: AccessLogFormat.custom(JSON.stringify(logLine)),
    },
  });
  for (const { path, to } of httpRoutes) {
    api.addRoutes({ path, methods: [HttpMethod.ANY], integration: new HttpLambdaIntegration(to, functions[to]) });
  }
  accept(
    api,
    'APIG4',
    'The function checks the token itself, and refuses every route that its table does not call public.',
  );
  return api;
}
