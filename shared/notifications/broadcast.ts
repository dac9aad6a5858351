import {
  type ApiGatewayManagementApiClient,
  GoneException,
  PostToConnectionCommand,
} from '@aws-sdk/client-apigatewaymanagementapi';
import type { Notification } from '../../events/notification.ts';
import type { Owner } from '../accounts/viewer.ts';
import { second } from '../time.ts';
import type { Socket, Sockets } from './sockets.ts';

/** A connection that is still being set up answers "gone" too. */
const handshakeTime = 10 * second;

/** Tells every open WebSocket of an owner. A message may be lost; a client reads the jobs again when it connects. */
export async function broadcast(
  deps: { sockets: Sockets; gateway: ApiGatewayManagementApiClient },
  owner: Owner,
  notification: Notification,
) {
  const Data = JSON.stringify(notification);
  async function post(socket: Socket) {
    try {
      await deps.gateway.send(new PostToConnectionCommand({ ConnectionId: socket.id, Data }));
    } catch (error) {
      if (!(error instanceof GoneException)) throw error;
      if (Date.now() - socket.createdAt > handshakeTime) await deps.sockets.forget(socket);
    }
  }
  await Promise.all((await deps.sockets.list(owner)).map(post));
}
