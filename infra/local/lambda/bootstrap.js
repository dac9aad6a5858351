// The inside of a local function instance or task: loads a bundle, and calls its handler for each invocation.
// It is JavaScript, since loading Node's type stripper would add a fifth to every cold start.
/** @import { Invocation, InvocationResult } from './instance.ts' */
import { pathToFileURL } from 'node:url';

// However the host ends, kill -9 included, this process and the tools that it started end with it.
const die = () => process.kill(-process.pid, 'SIGKILL');
process.on('disconnect', die);
if (!process.connected) die();

const { handler } = await import(pathToFileURL(process.argv[2] ?? '').href);
const tell = (/** @type {InvocationResult} */ result) => process.send?.(result);

process.on('message', async (/** @type {Invocation} */ { event, requestId, deadline }) => {
  const context = {
    awsRequestId: requestId,
    functionName: process.env.AWS_LAMBDA_FUNCTION_NAME,
    getRemainingTimeInMillis: () => deadline - Date.now(),
  };
  try {
    tell({ payload: await handler(JSON.parse(event), context) });
  } catch (error) {
    tell({ error: error instanceof Error ? (error.stack ?? error.message) : String(error) });
  }
});
tell({});
