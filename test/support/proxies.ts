import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { connect, createServer as createTcpServer } from 'node:net';
import { pipeline } from 'node:stream';

async function listening(server, scheme, passed) {
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const host = `127.0.0.1:${server.address().port}`;
  return { host, passed, url: `${scheme}://me:p%40ss@${host}` };
}

const join = (client, port) => pipeline(client, connect(port, '127.0.0.1'), client, () => {});

/** A forward proxy with a password, by RFC 9110. It reaches loopback only, and notes what it has passed on. */
export function startHttpProxy() {
  const passed = [];
  const isLetIn = ({ headers, url }) =>
    headers['proxy-authorization'] === `Basic ${btoa('me:p@ss')}` && passed.push(url);
  const server = createServer((asked, response) => {
    if (!isLetIn(asked)) return response.writeHead(407).end();
    const { port, pathname } = new URL(asked.url);
    const onward = request({ host: '127.0.0.1', port, path: pathname, headers: asked.headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    asked.pipe(onward.on('error', () => response.destroy()));
  });
  server.on('connect', (asked, client) => {
    if (!isLetIn(asked)) return client.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
    client.write('HTTP/1.1 200 OK\r\n\r\n');
    join(client, Number(asked.url.split(':')[1]));
  });
  return listening(server, 'http', passed);
}

/** The same by RFC 1928 and RFC 1929. */
export function startSocksProxy() {
  const passed = [];
  const server = createTcpServer(async (client) => {
    const answer = async (...bytes) => {
      const [asked] = await once(client, 'data');
      client.write(Buffer.from(bytes));
      return asked;
    };
    await answer(5, 2);
    if (!(await answer(1, 0)).includes('p@ss')) return client.destroy();
    const asked = await answer(5, 0, 0, 1, 0, 0, 0, 0, 0, 0);
    passed.push(asked.readUInt16BE(asked.length - 2));
    join(client, passed.at(-1));
  });
  return listening(server, 'socks5', passed);
}
