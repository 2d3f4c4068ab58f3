import { API_VERSION } from '../src/api/group.js';
import { displayAddress } from '../src/dubbo/address.js';
import { createStore } from '../src/stores/schemes.js';
import { resolveCenter } from '../src/tasks/center/resolve.js';
import { launchOperator } from '../test/support/operator-process.js';
import { conditionOf } from '../test/support/status-rules.js';
import { controlPlaneParts, startControlPlane } from '../test/testbed/control-plane.js';
import { installAll } from '../test/testbed/install.js';
import type { Part } from '../test/testbed/part.js';
import { redis, startRedis } from '../test/testbed/redis.js';
import type { StoreServer } from '../test/testbed/store-server.js';
import { startZooKeeper, zookeeper } from '../test/testbed/zookeeper.js';
import { heading, show } from './frame.js';

interface LocalStore {
  name: string;
  part: Part;
  start(): Promise<StoreServer>;
}

export const localZooKeeper: LocalStore = { name: 'zookeeper', part: zookeeper, start: startZooKeeper };
export const localRedis: LocalStore = { name: 'redis', part: redis, start: startRedis };

export interface Center {
  /** The name of its MetadataCenter. */
  name: string;
  /** Without credentials. */
  address: string;
  read(key: string): Promise<string | undefined>;
}

interface StageOptions {
  /** The user's own center, in place of the local stores. */
  address?: string;
  stores: LocalStore[];
  /** What else the demo cannot do without. */
  needs?: Part[];
}

/** A control plane with the CRDs, the operator, and a default MetadataCenter for each store. */
export async function setStage({ address, stores, needs = [] }: StageOptions) {
  // Before the install, so that a mistake in the address does not come to light minutes later.
  const own = address === undefined ? undefined : await joinCenter(address);
  const required = [...controlPlaneParts, ...needs];
  refuseWithout(required);
  const local = own ? [] : availableOf(stores);
  await installAll([...required, ...local.map(({ part }) => part)]);

  heading('Starting a Kubernetes control plane and the operator on 127.0.0.1');
  const [{ kubeconfig, kubectl }, ...started] = await Promise.all([startControlPlane(), ...local.map(startCenter)]);
  if (started.length > 0) await kubectl.run(['apply', '-f', '-'], started.map(manifestOf).join('\n'));
  // In the environment, where other users of the machine cannot see a password.
  const operator = await launchOperator({ kubeconfig, env: { DUBBO_METADATA_ADDRESS: address ?? '' } });
  await operator.logged('controllers started');

  /** Resolves to the resources that `kubectl get` finds, once all are Ready. Fails as soon as one is Stalled. */
  async function ready(selection: string[], input?: string) {
    let resources: ReturnType<typeof JSON.parse>[] = [];
    const all = (type: string) => resources.filter((resource) => conditionOf(resource, type)?.status === 'True');
    const unready = () => resources.filter((resource) => !all('Ready').includes(resource)).map(troubleOf);
    await operator
      .waitUntil('the resources to be Ready', async () => {
        const found = JSON.parse(await kubectl.run(['get', ...selection, '-o', 'json'], input));
        resources = found.items ?? [found];
        return resources.length > 0 && (unready().length === 0 || all('Stalled').length > 0);
      })
      .catch((error) => (unready().length > 0 && operator.child.exitCode === null ? undefined : Promise.reject(error)));
    if (unready().length > 0) throw new Error(`not everything is Ready:\n  ${unready().join('\n  ')}`);
    return resources;
  }

  await ready(['metadatacenters']);
  show(await kubectl.run(['get', 'metadatacenters']));
  return { kubeconfig, kubectl, operator, ready, centers: own ? [own] : started };
}

export type Stage = Awaited<ReturnType<typeof setStage>>;

async function joinCenter(text: string): Promise<Center> {
  const { address } = await resolveCenter({ address: text });
  const store = createStore(address);
  await store.connect();
  return { name: 'default', address: displayAddress(address), read: async (key) => (await store.read(key))?.value };
}

async function startCenter({ name, start }: LocalStore): Promise<Center> {
  const { address, get } = await start();
  return { name, address, read: get };
}

function refuseWithout(parts: Part[]) {
  const reasons = parts.filter((part) => part.missing()).map((part) => `\n  ${part.name}: ${part.missing()}`);
  if (reasons.length > 0) throw new Error(`the demo needs what cannot be had here:${reasons.join('')}`);
}

function availableOf(stores: LocalStore[]) {
  const lacking = stores.filter(({ part }) => part.missing());
  for (const { part } of lacking) console.log(`Going without ${part.name}: ${part.missing()}.`);
  if (lacking.length === stores.length) throw new Error('no store can be had here; install one, or give --address URL');
  return stores.filter((store) => !lacking.includes(store));
}

function manifestOf({ name, address }: Center) {
  const spec = { address, default: true };
  return JSON.stringify({ apiVersion: API_VERSION, kind: 'MetadataCenter', metadata: { name }, spec });
}

function troubleOf(resource) {
  const { reason, message } = conditionOf(resource, 'Ready') ?? { reason: 'Pending', message: 'it has no status yet' };
  return `${resource.kind} ${resource.metadata.name}: ${reason}: ${message}`;
}
