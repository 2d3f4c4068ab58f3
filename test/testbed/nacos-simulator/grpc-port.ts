import { promisify } from 'node:util';
import {
  type sendUnaryData,
  Server,
  ServerCredentials,
  type ServerDuplexStream,
  type ServerUnaryCall,
} from '@grpc/grpc-js';
import { decode, encode, type Message, STREAM_PATH, UNARY_PATH } from '../../../src/stores/nacos/payload.js';
import { failure, type Request, serveConnection } from './grpc-handlers.js';
import type { State } from './state.js';

/** Listens as Nacos's gRPC port, where a client is known by its TCP connection. */
export async function openGrpcPort(state: State, port: number) {
  const connections = new Map<string, ReturnType<typeof serveConnection>>();
  let pushes = 0;

  function answer(peer: string, { type, body, headers }: Message): [string, object?] {
    state.count(type);
    if (type === 'ServerCheckRequest') return ['ServerCheckResponse', { connectionId: peer }];
    const connection = connections.get(peer);
    if (!connection) return ['ErrorResponse', failure(301, 'Connection is unregistered.')];
    if (!Object.hasOwn(connection.handlers, type)) return ['ErrorResponse', failure(302, 'RequestHandler Not Found')];
    const write = /Publish|Remove|Instance/.test(type);
    const isAllowed = () =>
      state.users.allows(headers?.accessToken, { write }) &&
      state.signatures.verify(type, type.startsWith('Config') ? 'config' : 'naming', body, headers ?? {});
    if (type !== 'HealthCheckRequest' && !isAllowed()) {
      return [
        type.startsWith('Config') && write ? type.replace('Request', 'Response') : 'ErrorResponse',
        failure(403, 'no right'),
      ];
    }
    return connection.handlers[type](body as unknown as Request);
  }

  function unary(call: ServerUnaryCall<Message, Message>, respond: sendUnaryData<Message>) {
    const [type, body] = answer(call.getPeer(), call.request);
    respond(null, { type, body: { resultCode: 200, errorCode: 0, requestId: call.request.body.requestId, ...body } });
  }

  function stream(call: ServerDuplexStream<Message, Message>) {
    const peer = call.getPeer();
    const push = (type: string, body: object) => call.write({ type, body: { ...body, requestId: String(++pushes) } });
    call.on('data', ({ type }: Message) => {
      state.count(type);
      if (type === 'ConnectionSetupRequest') connections.set(peer, serveConnection(state, peer, push));
    });
    for (const event of ['end', 'cancelled', 'error']) {
      call.on(event, () => {
        connections.get(peer)?.end();
        connections.delete(peer);
        call.end();
      });
    }
  }

  const server = new Server({ 'grpc.max_receive_message_length': 10 * 1024 * 1024 });
  server.register(UNARY_PATH, unary, encode, decode, 'unary');
  server.register(STREAM_PATH, stream, encode, decode, 'bidi');
  await promisify(server.bindAsync).call(server, `127.0.0.1:${port}`, credentialsOf(state));
  return { connections, close: () => server.forceShutdown() };
}

function credentialsOf({ options: { tls, mutualTls } }: State) {
  if (!tls) return ServerCredentials.createInsecure();
  const identity = { cert_chain: Buffer.from(tls.server.cert), private_key: Buffer.from(tls.server.key) };
  return ServerCredentials.createSsl(Buffer.from(tls.ca.cert), [identity], mutualTls);
}
