import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { type NacosServer, realNacosAddress, startNacos, startNacosSimulator } from '../testbed/nacos/index.js';

export const TRANSPORTS = ['grpc', 'http'];

/** Both flavours of the simulator, and the real server when there is one: what holds on one must hold on all. */
export const nacosServers: { name: string; start: () => Promise<NacosServer> }[] = [
  { name: 'simulated Nacos 2', start: () => startNacosSimulator() },
  { name: 'simulated Nacos 3', start: () => startNacosSimulator({ version: '3.0.3', login: true }) },
  ...(realNacosAddress ? [{ name: 'Nacos at NACOS_ADDRESS', start: startNacos }] : []),
];

/** A server for the tests of the enclosing `describe`. */
export function shared(start: () => Promise<NacosServer>) {
  let server: NacosServer;
  beforeAll(async () => void (server = await start()));
  afterAll(() => server?.stop());
  return () => server;
}

/** A simulator for one test. */
export async function simulate(...options: Parameters<typeof startNacosSimulator>) {
  const simulator = await startNacosSimulator(...options);
  onTestFinished(() => simulator.stop());
  return simulator;
}

export function failure(reason: string, says = '') {
  return { reason, message: expect.stringContaining(says) };
}
