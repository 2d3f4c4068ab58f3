import { freePort, reservePort } from '../process.js';
import { startProxy } from '../proxy.js';
import type { StoreServer } from '../store-server.js';

export const GRPC_OFFSET = 1000;

/** An HTTP port whose gRPC port is ours as well. */
export async function freePortPair() {
  for (;;) {
    const port = await freePort();
    if (await reservePort(port + GRPC_OFFSET)) return port;
  }
}

/** Fault proxies in front of both ports of a Nacos, worked as one, and the address that leads through them. */
export async function behindNacosProxy(server: StoreServer) {
  const port = await freePortPair();
  const http = await startProxy(server.port, { port });
  const grpc = await startProxy(server.port + GRPC_OFFSET, { port: port + GRPC_OFFSET });
  const both = (fault: 'blackHole' | 'cutReplies' | 'reset' | 'refuse' | 'heal') => () => {
    http[fault]();
    grpc[fault]();
  };
  return {
    address: server.address.replace(`:${server.port}`, `:${port}`),
    port,
    http,
    grpc,
    blackHole: both('blackHole'),
    cutReplies: both('cutReplies'),
    reset: both('reset'),
    refuse: both('refuse'),
    heal: both('heal'),
    throttle: (rate: number) => [http, grpc].forEach((proxy) => proxy.throttle(rate)),
    stop: async () => void (await Promise.all([http.stop(), grpc.stop()])),
  };
}
