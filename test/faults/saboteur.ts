// Loaded into a server with --import. It stands in front of the stores and the dispatcher, and does to one call or one
// batch of records what the harness orders at /_faults. The product knows nothing of it.

import childProcess from 'node:child_process';
import { hash, randomUUID } from 'node:crypto';
import { Server, ServerResponse } from 'node:http';
import { syncBuiltinESMExports } from 'node:module';
import { Readable } from 'node:stream';
import { buffer, json } from 'node:stream/consumers';
import { hasEnded } from '../../events/job.ts';
import { leaseTime } from '../../shared/jobs/transitions.ts';

/** By the session token that each is given to sign with. */
const instances = new Map();
const orders = new Set();
/** Records that a later batch is to bring. */
const heldBack = [];
const stepsSeen = new Set();

function signal({ child }, name) {
  try {
    process.kill(-child.pid, name);
  } catch {
    // It has ended by itself.
  }
}

const refusal = (status, code) => (call) => {
  const body = call.service === 's3' ? `<Error><Code>${code}</Code></Error>` : JSON.stringify({ __type: code });
  call.request.resume();
  call.response.writeHead(status, { connection: 'close' }).end(body);
};

/** Lets the call take effect, and has `act` take the place of its answer. */
const afterEffect = (act) => (call) => {
  const writeHead = call.response.writeHead.bind(call.response);
  call.response.writeHead = (...head) => {
    act(call);
    call.response.socket?.destroy();
    return writeHead(...head);
  };
  call.pass();
};

/** The SDK gives all tries of a call one id. `held` makes three calls of a throttled write, so that takes as many `calls`. */
const atEveryTry =
  (act, calls = 1) =>
  (call) => {
    call.instance.curses.set(call.question, { act, calls: call.isWrite ? calls : 1, ids: new Set([call.id]) });
    act(call);
  };

/** Returns what is to be done to a call that repeats a cursed one. */
function curseOn({ instance, question, id }) {
  const curse = instance.curses.get(question);
  if (curse && curse.ids.size < curse.calls) curse.ids.add(id);
  return curse?.ids.has(id) ? curse.act : undefined;
}

function acknowledge({ response, body }) {
  const MD5OfMessageBody = hash('md5', JSON.parse(body).MessageBody);
  response.end(JSON.stringify({ MessageId: randomUUID(), MD5OfMessageBody }));
}

const kill = ({ instance }) => signal(instance, 'SIGKILL');
const frozen = new Set();

/** One that stayed frozen would never notice that its server is gone. */
function killServer() {
  for (const instance of frozen) signal(instance, 'SIGKILL');
  process.kill(process.pid, 'SIGKILL');
}

const onCalls = {
  'kill before': kill,
  'kill after': afterEffect(kill),
  'kill the server before': killServer,
  'kill the server after': afterEffect(killServer),
  // The call itself lands when the worker wakes, as one would that was held up on its way.
  freeze(call) {
    signal(call.instance, 'SIGSTOP');
    frozen.add(call.instance);
    setTimeout(() => {
      frozen.delete(call.instance);
      call.pass();
      signal(call.instance, 'SIGCONT');
    }, leaseTime + 8000);
  },
  throttle: atEveryTry(
    (call) => (call.service === 's3' ? refusal(503, 'SlowDown') : refusal(400, 'ThrottlingException'))(call),
    3,
  ),
  fail: atEveryTry(refusal(500, 'InternalError')),
  'lose an answer': afterEffect(() => {}),
  'lose every answer': atEveryTry(afterEffect(() => {})),
  'drop a message': acknowledge,
  'duplicate a message'(call) {
    call.passUnanswered();
    call.pass();
  },
  'delay a message'(call) {
    acknowledge(call);
    setTimeout(call.passUnanswered, 5000);
  },
};

const onRecords = {
  'drop a record': (records, at) => records.toSpliced(at, 1),
  'duplicate records': (records) => [...records, ...records],
  'reorder records': (records) => records.toReversed(),
  'delay a record'(records, at) {
    setTimeout(() => heldBack.push(records[at]), 3000);
    return records.toSpliced(at, 1);
  },
};

/** The first order that wants this step. It lets some pass, and those that have been struck before: for a while, or always. */
function orderFor(faults, step) {
  for (const order of orders) {
    const isStale = order.struck.includes(step) && (order.isSweep || Date.now() < order.placedAt + 20_000);
    if (!(order.fault in faults) || !new RegExp(order.aim).test(step) || isStale || order.skip-- > 0) continue;
    orders.delete(order);
    return order;
  }
  return undefined;
}

/** Stdout is a pipe, which takes a line before the next statement can kill this process. */
const report = (news) => console.log(`\nSaboteur: ${JSON.stringify(news)}`);

async function intercept(server, request, response, instance) {
  const service = /\/(\w+)\/aws4_request/.exec(request.headers.authorization)[1];
  const body = service === 's3' ? undefined : await buffer(request);
  const { method, url, headers } = request;
  const again = () =>
    body ? Object.assign(Readable.from([body]), { method, url, headers, socket: request.socket }) : request;

  const input = service === 'dynamodb' ? JSON.parse(body) : {};
  instance.doing ??= instance.program === 'api' ? undefined : input.Item?.work?.M.kind.S;
  const operation = (headers['x-amz-target'] ?? method).replace(/.*\./, '');
  const place = service === 's3' ? url.split(/[/?]/)[3] : /"([A-Z_]+)#/.exec(body)?.[1];
  const step = [instance.program, instance.doing, service, operation, place].filter(Boolean).join(' ');
  const call = {
    ...{ instance, service, step, request, response, body },
    id: headers['amz-sdk-invocation-id'],
    question: `${method} ${url} ${body}`,
    isWrite: /^(Put|Delete)Item$/.test(operation),
    pass: () => emit.call(server, 'request', again(), response),
    passUnanswered: () => emit.call(server, 'request', again(), new ServerResponse(request)),
  };

  if (!stepsSeen.has(step)) report({ seen: step });
  stepsSeen.add(step);
  const curse = curseOn(call);
  if (curse) return curse(call);
  const order = orderFor(onCalls, step);
  if (!order) return call.pass();
  report({ order: order.id, step });
  onCalls[order.fault](call);
}

const { emit } = Server.prototype;
Server.prototype.emit = function (event, request, response, ...rest) {
  const instance = event === 'request' && instances.get(request.headers['x-amz-security-token']);
  if (instance) void intercept(this, request, response, instance).catch(() => response.destroy());
  else if (event === 'request' && request.url === '/_faults')
    void json(request).then((order) => response.end(String(orders.add({ ...order, placedAt: Date.now() }).size)));
  else return emit.call(this, event, request, response, ...rest);
  return true;
};

function tamperWith(records) {
  for (const { dynamodb: record } of records) {
    const [before, after] = [record.OldImage, record.NewImage].map((image) => image?.status?.S);
    const isEnding =
      record.NewImage?.work && after && hasEnded({ status: after }) && before && !hasEnded({ status: before });
    if (isEnding) report({ ended: record.Keys.sk.S, sequence: record.SequenceNumber });
  }
  for (const [at, { eventName, dynamodb }] of records.entries()) {
    const step = `stream ${eventName} ${dynamodb.Keys.pk.S.split('#')[0]}`;
    const order = records.length > 1 && orderFor(onRecords, step);
    if (!order) continue;
    report({ order: order.id, step });
    return onRecords[order.fault](records, at);
  }
  return [...records, ...heldBack.splice(0)];
}

const { fork } = childProcess;
childProcess.fork = (path, args, options) => {
  const token = randomUUID();
  const child = fork(path, args, { ...options, env: { ...options.env, AWS_SESSION_TOKEN: token } });
  const instance = { child, curses: new Map(), program: options.env.AWS_LAMBDA_FUNCTION_NAME };
  instances.set(token, instance);
  const send = child.send.bind(child);
  child.send = (invocation, ...rest) => {
    const event = JSON.parse(invocation.event);
    instance.curses.clear();
    instance.doing = event.rawPath && `${event.requestContext.http.method} ${event.rawPath.split('/')[2]}`;
    if (instance.program === 'dispatcher') event.Records = tamperWith(event.Records);
    return send({ ...invocation, event: JSON.stringify(event) }, ...rest);
  };
  return child;
};
syncBuiltinESMExports();
