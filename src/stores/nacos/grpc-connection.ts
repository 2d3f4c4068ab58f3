import type { Socket } from 'node:net';
import { createSecureContext } from 'node:tls';
import {
  type ChannelCredentials,
  Client,
  type ClientDuplexStream,
  credentials,
  type ServiceError,
  status,
} from '@grpc/grpc-js';
import { formatEndpoint } from '../../dubbo/address.js';
import { InFlight } from '../../support/in-flight.js';
import type { JsonObject } from '../../support/json.js';
import { pause } from '../../support/timing.js';
import { StoreError } from '../errors.js';
import type { SessionScope } from '../session-scope.js';
import { Deadlines } from '../timeouts.js';
import { refused, unreachable } from './failures.js';
import { decode, encode, type Message, STREAM_PATH, UNARY_PATH } from './payload.js';
import type { TransportContext } from './transport.js';

/** Codes of an `ErrorResponse`. In other responses the same numbers mean other things. */
const STARTING = 300;
const NOT_REGISTERED = 301;

const CHANNEL_OPTIONS = {
  // The server registers the TCP connection, so the calls and the stream must share one, and with nobody else.
  'grpc.use_local_subchannel_pool': 1,
  'grpc.enable_retries': 0,
  'grpc.enable_http_proxy': 0,
  'grpc.enable_channelz': 0,
  'grpc.service_config_disable_resolution': 1,
  'grpc.max_receive_message_length': 64 * 1024 * 1024,
};

const SETUP: Message = {
  type: 'ConnectionSetupRequest',
  body: {
    clientVersion: 'dubbo-metadata-operator',
    tenant: '',
    labels: { source: 'sdk', module: 'config', AppName: 'dubbo-metadata-operator' },
  },
  // The server wants one, and uses it only to pick gray releases, which are not meant for us.
  clientIp: '127.0.0.1',
};

const asItIs = (bytes: Buffer): Buffer => bytes;

/** One registered gRPC connection to one server. It is not repaired: once lost, its owner opens another. */
export class GrpcConnection {
  readonly #where: string;
  readonly #deadlines: Deadlines;
  readonly #scope: SessionScope;
  readonly #onPush: (message: Message) => void;
  readonly #client: Client;
  readonly #calls = new InFlight<{ cancel(): void }>();

  constructor({ server, settings: { tls, timeoutMs }, scope }: TransportContext, onPush: (message: Message) => void) {
    this.#where = formatEndpoint({ host: server.host, port: server.grpcPort });
    this.#scope = scope;
    this.#onPush = onPush;
    const security = tls ? credentials.createFromSecureContext(createSecureContext(tls)) : credentials.createInsecure();
    this.#deadlines = new Deadlines(timeoutMs, countBytesReceived(security));
    this.#client = new Client(`dns:${this.#where}`, security, {
      ...CHANNEL_OPTIONS,
      ...(tls?.servername && { 'grpc.ssl_target_name_override': tls.servername }),
    });
    scope.onAbort(() => {
      for (const call of this.#calls) call.cancel();
      this.#client.close();
    });
  }

  async open(): Promise<void> {
    await this.call({ type: 'ServerCheckRequest', body: {} }).catch((error: unknown) => {
      const { reason, message } = StoreError.from(error);
      throw new StoreError(reason, `${message}. That is its gRPC port: open it, set grpc-port, or use transport=http`);
    });
    this.#openStream();
    // Nothing acknowledges the setup on every version, except that calls begin to work.
    while ((await this.#unary({ type: 'HealthCheckRequest', body: {} })).type === 'ErrorResponse') await pause(10);
  }

  /** The body of the response, whose `errorCode` is for the caller to judge. */
  async call(request: Message): Promise<JsonObject> {
    const { type, body } = await this.#unary(request);
    const code = Number(body['errorCode']);
    if (type !== 'ErrorResponse' || code === 403) return body;
    if (code === STARTING) throw unreachable(this.#where, 'it is starting');
    if (code === NOT_REGISTERED) throw unreachable(this.#where, 'it dropped the connection');
    throw refused(`handle a ${request.type}`, code);
  }

  #openStream(): void {
    const stream: ClientDuplexStream<Message, Message> = this.#client.makeBidiStreamRequest(
      STREAM_PATH,
      encode,
      decode,
    );
    const lost = (why: string) => this.#scope.abort(unreachable(this.#where, why));
    this.#calls.add(stream);
    stream.on('error', () => lost('the connection was lost'));
    stream.on('end', () => lost('the connection was lost'));
    stream.on('data', (push: Message) => {
      if (this.#scope.failure || push.type === 'SetupAckRequest') return;
      const acknowledgement = { resultCode: 200, requestId: push.body['requestId'] };
      stream.write({ type: push.type.replace(/Request$/, 'Response'), body: acknowledgement });
      // The request may name a server to move to, but credentials go only to those in the address.
      if (push.type === 'ConnectResetRequest') lost('it asked for a new connection');
      else this.#onPush(push);
    });
    stream.write(SETUP);
  }

  /** Node keeps each HTTP/2 call until V8's next full collection, so a call holds only bytes, which lie outside the heap. */
  async #unary(request: Message): Promise<Message> {
    const response = await this.#exchange(encode(request));
    try {
      return decode(response);
    } catch {
      throw this.#failureOf(null);
    }
  }

  #exchange(request: Buffer): Promise<Buffer> {
    if (this.#scope.failure) return Promise.reject(this.#scope.failure);
    return new Promise((resolve, reject) => {
      const finish = this.#deadlines.start({ bytes: request.length }, () => {
        reject(unreachable(this.#where, 'no answer in time'));
        call.cancel();
      });
      const call = this.#client.makeUnaryRequest(UNARY_PATH, asItIs, asItIs, request, (error, response) => {
        finish();
        end();
        if (response) resolve(response);
        else reject(this.#failureOf(error));
      });
      const end = this.#calls.add(call);
    });
  }

  #failureOf(error: ServiceError | null): StoreError {
    if (error?.code === status.RESOURCE_EXHAUSTED) {
      return new StoreError('RecordTooLarge', "the record is over Nacos's limit for a gRPC message; make it smaller");
    }
    return unreachable(
      this.#where,
      /certificate/i.test(error?.details ?? '') ? 'untrusted certificate' : 'no connection',
    );
  }
}

/** The library tells nothing of a message until it is whole. It does hand its socket to the credentials, to secure it. */
function countBytesReceived(security: ChannelCredentials): () => number {
  let socket: Socket | undefined;
  const createConnector = security._createSecureConnector.bind(security);
  security._createSecureConnector = (...settings) => {
    const connector = createConnector(...settings);
    const connect = connector.connect.bind(connector);
    connector.connect = (opened) => connect((socket = opened));
    return connector;
  };
  return () => socket?.bytesRead ?? 0;
}
