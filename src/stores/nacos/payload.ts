import protobuf from 'protobufjs/light.js';
import { isObject, type JsonObject, parseJson } from '../../support/json.js';

/** Every gRPC message of Nacos: a type name and JSON, inside one protobuf envelope. */
export interface Message {
  readonly type: string;
  readonly body: JsonObject;
  readonly headers?: Readonly<Record<string, string>>;
  readonly clientIp?: string;
}

interface Envelope {
  readonly metadata?: Partial<Omit<Message, 'body'>>;
  readonly body?: { readonly value?: Buffer };
}

const { Field, MapField, Root, Type } = protobuf;
const payload = new Type('Payload').add(new Field('metadata', 2, 'Metadata')).add(new Field('body', 3, 'Any'));
new Root()
  .add(payload)
  .add(new Type('Any').add(new Field('value', 2, 'bytes')))
  .add(
    new Type('Metadata')
      .add(new Field('type', 3, 'string'))
      .add(new MapField('headers', 7, 'string', 'string'))
      .add(new Field('clientIp', 8, 'string')),
  );

export const UNARY_PATH = '/Request/request';
export const STREAM_PATH = '/BiRequestStream/requestBiStream';

export function encode({ body, ...metadata }: Message): Buffer {
  const envelope: Envelope = { metadata, body: { value: Buffer.from(JSON.stringify(body)) } };
  const bytes = payload.encode(envelope).finish();
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function decode(bytes: Buffer): Message {
  const { metadata, body }: Envelope = payload.toObject(payload.decode(bytes));
  const json = parseJson(body?.value?.toString() ?? '');
  return { type: '', ...metadata, body: isObject(json) ? json : {} };
}
