import { promisify } from 'node:util';
import { Server, ServerCredentials } from '@grpc/grpc-js';
import { expect, it, onTestFinished } from 'vitest';
import { parseAddress } from '../../src/dubbo/address.js';
import { isUnreachable } from '../../src/stores/nacos/failures.js';
import { GrpcConnection } from '../../src/stores/nacos/grpc-connection.js';
import { UNARY_PATH } from '../../src/stores/nacos/payload.js';
import { settingsOf } from '../../src/stores/nacos/settings.js';
import { SessionScope } from '../../src/stores/session-scope.js';

it('takes a gRPC server whose answer is no Nacos message for unreachable', async () => {
  const server = new Server();
  onTestFinished(() => server.forceShutdown());
  const same = (bytes) => bytes;
  // A field that claims more bytes than follow.
  server.register(UNARY_PATH, (_, answer) => answer(null, Buffer.from([0x12, 0x7f])), same, same, 'unary');
  const grpcPort = await promisify(server.bindAsync.bind(server))('127.0.0.1:0', ServerCredentials.createInsecure());

  const scope = new SessionScope();
  const settings = settingsOf(parseAddress('nacos://127.0.0.1'));
  const context = { server: { host: '127.0.0.1', grpcPort }, settings, scope };
  const connection = new GrpcConnection(context as never, () => undefined);
  const failure = await connection.call({ type: 'HealthCheckRequest', body: {} }).catch((error) => error);
  scope.abort(failure);
  expect(failure).toSatisfy(isUnreachable);
});
