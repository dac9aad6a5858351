import { once } from 'node:events';
import { createServer, request as send } from 'node:http';
import { connect } from 'node:net';

/** The network between a device and the stack, which a test can cut, or have lose the answer to a request. */
export async function startLine(stack, { carriesSockets = true } = {}) {
  const { hostname, port } = new URL(stack.url);
  const sockets = new Set();
  const line = { isCut: false, losesAnswerTo: () => false };

  const server = createServer((request, response) => {
    if (line.isCut) return request.socket.destroy();
    const { method, url: path, headers } = request;
    const onward = send({ hostname, port, method, path, headers }, (answer) => {
      if (line.losesAnswerTo(request)) request.socket.destroy();
      else answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    });
    response.on('close', () => onward.destroy());
    request.pipe(onward.on('error', () => response.destroy()));
  });
  server.on('connection', (socket) => sockets.add(socket.on('error', () => {})));
  server.on('upgrade', ({ url, headers }, socket) => {
    if (line.isCut || !carriesSockets) return socket.destroy();
    const onward = connect(port, hostname).on('error', () => socket.destroy());
    const head = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
    onward.write(`GET ${url} HTTP/1.1\r\n${head.join('')}\r\n`);
    socket
      .on('close', () => onward.destroy())
      .pipe(onward)
      .pipe(socket);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  function cut() {
    line.isCut = true;
    for (const socket of sockets) socket.destroy();
  }
  const close = () => server.close(cut());
  return Object.assign(line, { url: `http://127.0.0.1:${server.address().port}`, cut, close });
}
