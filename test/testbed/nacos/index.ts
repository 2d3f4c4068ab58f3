import { startNacosSimulator } from '../nacos-simulator/simulator.js';
import type { NacosServer } from './outside-view.js';
import { joinRealNacos } from './real.js';

export { type NacosSimulator, startNacosSimulator } from '../nacos-simulator/simulator.js';
export type { NacosServer, Registration } from './outside-view.js';
export { behindNacosProxy } from './ports.js';
export { withParameters } from './real.js';

/** A real Nacos to test against, if the person running the tests has one. */
export const realNacosAddress = process.env.NACOS_ADDRESS || undefined;

/** An empty namespace on the real Nacos if there is one, else a simulator. Only a simulator can be killed. */
export function startNacos(): Promise<NacosServer> {
  return realNacosAddress ? joinRealNacos(realNacosAddress) : startNacosSimulator();
}
