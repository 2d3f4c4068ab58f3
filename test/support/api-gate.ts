import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { Agent, request } from 'node:https';
import { join } from 'node:path';
import type { ClusterAccess } from '../testbed/control-plane.js';
import { freePort, scratchFolder } from '../testbed/process.js';

export interface GatedRequest {
  method: string;
  url: string;
}

/**
 * `hold` keeps a request from the server until the rule is lifted. A number answers with that status in its place, and
 * `error event` as the server does when a watch fails after it was accepted.
 */
type Ruling = 'hold' | 'error event' | number | undefined;

const ERROR_EVENT = '{"type":"ERROR","object":{"kind":"Status","code":500,"message":"failed at the gate"}}\n';

/** A loopback proxy to the real API server that counts a client's requests and stops chosen ones, to stage a race. */
export async function startApiGate(cluster: ClusterAccess) {
  const agent = new Agent({ ca: readFileSync(cluster.caFile), keepAlive: true });
  const requests: GatedRequest[] = [];
  const watches = new Map<IncomingMessage, { url: string; response: ServerResponse }>();
  let held: (() => void)[] = [];
  let rule: (request: GatedRequest) => Ruling = () => undefined;
  let frozen: (() => void)[] = [];
  let rewriteNext: ((url: string) => string) | undefined;

  function pass(incoming: IncomingMessage, response: ServerResponse) {
    const { method } = incoming;
    const isWatch = incoming.url!.includes('watch=true');
    const url = (isWatch && rewriteNext?.(incoming.url!)) || incoming.url!;
    if (isWatch) rewriteNext = undefined;
    const headers = { ...incoming.headers, host: `127.0.0.1:${cluster.port}` };
    const outgoing = request({ host: '127.0.0.1', port: cluster.port, path: url, method, headers, agent }, (answer) => {
      response.writeHead(answer.statusCode!, answer.headers).flushHeaders();
      answer.on('error', () => response.destroy()).pipe(response);
      if (isWatch) watches.set(answer, { url, response });
      response.on('close', () => watches.delete(answer) && answer.destroy());
    });
    incoming.pipe(outgoing.on('error', () => response.destroy()));
  }

  const server = createServer((incoming, response) => {
    const seen = { method: incoming.method!, url: incoming.url! };
    requests.push(seen);
    const ruling = rule(seen);
    if (ruling === 'hold') held.push(() => incoming.socket.destroyed || pass(incoming, response));
    else if (ruling === 'error event') response.end(ERROR_EVENT);
    else if (ruling) response.writeHead(ruling, { 'retry-after': '1' }).end('{"message":"refused by the gate"}');
    else pass(incoming, response);
  });
  const port = await freePort();
  await once(server.listen(port, '127.0.0.1'), 'listening');

  const kubeconfig = join(scratchFolder('gate'), 'config');
  const config = {
    clusters: [{ name: 'gate', cluster: { server: `http://127.0.0.1:${port}`, 'insecure-skip-tls-verify': true } }],
    users: [{ name: 'gate', user: { token: cluster.token } }],
    contexts: [{ name: 'gate', context: { cluster: 'gate', user: 'gate' } }],
    'current-context': 'gate',
  };
  writeFileSync(kubeconfig, JSON.stringify(config));

  return {
    kubeconfig,
    requests,
    /** Every request that could change something, Leases aside. */
    writes: () => requests.filter(({ method, url }) => method !== 'GET' && !url.includes('/leases')),
    heldCount: () => held.length,
    watchCount: () => watches.size,
    rule(next: typeof rule) {
      rule = next;
    },
    rewriteNextWatch(rewrite: (url: string) => string) {
      rewriteNext = rewrite;
    },
    /** Open watches go silent, and new ones are unaffected. */
    freezeWatches() {
      for (const [answer, { response }] of watches) {
        answer.unpipe(response);
        frozen.push(() => answer.pipe(response));
      }
    },
    /** Lifts the rule, and lets through what was held or frozen. */
    open() {
      rule = () => undefined;
      for (const resume of [...held, ...frozen]) resume();
      [held, frozen] = [[], []];
    },
    resetConnections: () => server.closeAllConnections(),
    stop() {
      server.close().closeAllConnections();
      agent.destroy();
    },
  };
}

export type ApiGate = Awaited<ReturnType<typeof startApiGate>>;
