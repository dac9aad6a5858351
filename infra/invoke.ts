import { InvokeCommand, type LambdaClient } from '@aws-sdk/client-lambda';
import { z } from 'zod';

const Thrown = z.object({ errorMessage: z.string() });

/** Calls a function and returns its result. Lambda reports what it threw in a successful answer; this throws it. */
export async function invoke(lambda: LambdaClient, FunctionName: string, event: object): Promise<unknown> {
  const { Payload, FunctionError } = await lambda.send(
    new InvokeCommand({ FunctionName, Payload: JSON.stringify(event) }),
  );
  const result: unknown = JSON.parse(Payload?.transformToString() || 'null');
  if (FunctionError) throw new Error(Thrown.safeParse(result).data?.errorMessage ?? `${FunctionName} failed.`);
  return result;
}
