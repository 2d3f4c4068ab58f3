import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { InputError, messageOf } from '../support/errors.js';

export interface BindAddress {
  /** Undefined for every interface. */
  readonly host: string | undefined;
  readonly port: number;
}

export interface Reply {
  readonly status: number;
  readonly body: string;
  readonly contentType?: string;
}

/** Reads `:8080` or `host:8080`. `0` turns the endpoint off, and gives undefined. */
export function parseBindAddress(text: string): BindAddress | undefined {
  if (text === '0') return undefined;
  const [, host, port] = /^\[?(.*?)\]?:(\d{1,5})$/.exec(text) ?? [];
  if (port === undefined || Number(port) > 65_535)
    throw new InputError(`"${text}" is not an address to listen on; write :8080, host:8080, or 0 for none`);
  return { host: host || undefined, port: Number(port) };
}

export async function serve(
  address: BindAddress,
  routes: ReadonlyMap<string, () => Reply | Promise<Reply>>,
): Promise<Server> {
  const server = createServer((request, response) => {
    const route = routes.get(request.url?.split('?')[0] ?? '') ?? ((): Reply => ({ status: 404, body: 'not found\n' }));
    void Promise.resolve()
      .then(route)
      .catch((error: unknown): Reply => ({ status: 500, body: `${messageOf(error)}\n` }))
      .then(({ status, body, contentType = 'text/plain' }) =>
        response.writeHead(status, { 'content-type': contentType }).end(body),
      );
  });
  try {
    await once(server.listen(address.port, address.host), 'listening');
  } catch (error) {
    throw new InputError(
      `cannot listen on port ${address.port}: ${messageOf(error)}; choose another bind address, or 0 for none`,
    );
  }
  return server;
}
