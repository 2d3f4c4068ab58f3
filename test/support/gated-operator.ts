import { ownFaultyRedis, ownGate, ownScenario } from './operator-suite.js';

export const isStatus = ({ url }) => url.endsWith('/status');
export const isMetadata = ({ method, url }) => method === 'PATCH' && !isStatus({ url }) && !url.includes('/events');

/** An operator whose every request passes a gate, and whose store can be cut off. */
export async function gatedOperator() {
  const [scenario, store, gate] = await Promise.all([ownScenario(), ownFaultyRedis(), ownGate()]);
  const center = await scenario.center(store.address, { default: true, cycleReport: false });
  const start = () => scenario.startOperator({ kubeconfig: gate.kubeconfig });
  const operator = await start();
  await center.shows('Populated', 'Verified');
  return { scenario, store, gate, center, operator, start };
}
