import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { WebSocket } from 'ws';
import { Notification } from '../../events/notification.ts';
import type { Client } from '../client.ts';

const patience = 30_000;

/** Opens the WebSocket, and notes which jobs it tells the end of. */
export async function listen(client: Client, morePath = '') {
  const url = new URL((await client.call('POST /api/socket-tickets', {})).url);
  url.pathname += morePath;
  const socket = new WebSocket(url, { handshakeTimeout: patience });
  const completed = new Set<string>();
  socket.on('message', (data) => {
    const notification = Notification.safeParse(parseJson(String(data))).data;
    if (notification?.type === 'job.completed') completed.add(notification.data.id);
  });
  socket.on('error', () => {});
  await once(socket, 'open');

  return {
    host: url.host,
    close: () => socket.terminate(),
    async hearOf(jobId: string) {
      for (const deadline = Date.now() + patience; !completed.has(jobId); await sleep(50)) {
        if (Date.now() > deadline)
          throw new Error("The job's end did not come over the WebSocket. Is the dispatcher well?");
      }
    },
  };
}

export type Listener = Awaited<ReturnType<typeof listen>>;

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
