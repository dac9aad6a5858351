import { attempt, type Check } from '../checks.ts';
import { type Client, createClient } from '../client.ts';
import type { Connection } from '../connection.ts';
import { checkGateway } from './gateway.ts';
import { checkJourney } from './journey.ts';
import { expectThat, probe } from './probe.ts';
import { startTrial } from './trial.ts';

/** Whether a server answers, and takes our token. */
export async function checkServer(connection: Connection): Promise<Check[]> {
  const client = createClient(connection);
  const server = await attempt('server', 'problem', async () => {
    const { version } = await client.call('GET /api/health', {});
    return `Tapeloft ${version} at ${client.url}`;
  });
  if (server.level !== 'ok') return [server];
  // Having no token yet is normal; having one that is refused is not.
  const level = connection.token ? 'problem' : 'warning';
  return [server, await attempt('sign-in', level, async () => `as ${(await client.call('GET /api/me', {})).username}`)];
}

/** Uses an installation as its apps do, on AWS or on one machine, and deletes what it has made. */
export async function smokeTest(connection: Connection): Promise<Check[]> {
  const [server, signIn] = await checkServer(connection);
  if (!server || !signIn) return server ? [server] : [];
  const checks = [server, ...(await checkGateway(connection.url)), signIn];
  if (signIn.level === 'ok') return [...checks, ...(await checkSignedIn(createClient(connection)))];
  const detail = `Jobs, links and the WebSocket need a sign-in: tapeloft login --url ${connection.url}`;
  return [...checks, { name: 'not checked', level: 'warning', detail }];
}

async function checkSignedIn(client: Client): Promise<Check[]> {
  const cookie = await attempt('cookie', 'problem', async () => {
    const { status } = await probe(`${client.url}/api/me`, { headers: { cookie: `tapeloft_session=${client.token}` } });
    expectThat("The status with the web app's cookie", status, 200);
    return 'reaches the API, as Authorization does';
  });

  const trial = startTrial();
  const leave = () => trial.cleanUp().finally(() => process.exit(130));
  process.once('SIGINT', leave);
  const journey = await Array.fromAsync(checkJourney(client, trial));
  process.off('SIGINT', leave);
  return [cookie, ...journey, await trial.cleanUp()];
}
