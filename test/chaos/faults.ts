// Here a delay is the length of a fault, not a wait for a result.
import { setTimeout as delay } from 'node:timers/promises';
import type { KubeClient } from '../../src/kube/client.js';
import { RECORD_PLURALS, type Rights } from '../support/rights.js';
import { passVersions } from '../support/versions.js';
import type { ControlPlane } from '../testbed/control-plane.js';
import { waitFor } from '../testbed/process.js';
import type { FaultProxy } from '../testbed/proxy.js';
import { type Center, SESSION_MS, STORE_TIMEOUT_MS } from './centers.js';
import type { Random } from './random.js';
import { LEASE_MS, type Replicas } from './replicas.js';

/** Each breaks something, and has mended it when it resolves. */
export type Faults = [name: string, inject: () => Promise<unknown>][];

async function during(ms: number, start: () => unknown, end: () => unknown) {
  await start();
  await delay(ms);
  await end();
}

export function clusterFaults(
  controlPlane: ControlPlane,
  link: FaultProxy,
  replicas: Replicas,
  random: Random,
): Faults {
  const etcd = async (route: string, body: object) =>
    (await fetch(`${controlPlane.etcdUrl}/v3/kv/${route}`, { method: 'POST', body: JSON.stringify(body) })).json();

  async function freeze(ms: number) {
    const { child } = await replicas.leader();
    await during(
      ms,
      () => child.kill('SIGSTOP'),
      () => child.kill('SIGCONT'),
    );
  }

  async function compact() {
    // With its watch cache on, the API server would hide a compaction from watchers.
    await controlPlane.restartApiserver(['--watch-cache=false']);
    await replicas.leader();
    await during(1000, link.refuse, async () =>
      etcd('compaction', { revision: (await etcd('range', { key: 'AA==' })).header.revision }),
    );
    link.heal();
  }

  return [
    ['leader: SIGKILL', async () => replicas.replace(await replicas.leader(), 'SIGKILL')],
    ['leader: SIGTERM', async () => replicas.replace(await replicas.leader(), 'SIGTERM')],
    ['leader: SIGSTOP within the lease', () => freeze(random.below(LEASE_MS / 2))],
    ['leader: SIGSTOP past the lease', () => freeze(LEASE_MS + 2000 + random.below(2000))],
    ['API server: restart', () => controlPlane.restartApiserver()],
    ['API server: watch compaction', compact],
    ['API server: half-cut connections', () => during(random.below(1500), link.cutReplies, link.heal)],
    ['API server: black hole', () => during(random.below(1500), link.blackHole, link.heal)],
  ];
}

/** The operator loses its Role in one namespace, or one kind there. */
export function rightsFaults({ allowAllBut }: Rights, namespaces: string[], link: FaultProxy, random: Random): Faults {
  function deny(...plurals: string[]) {
    const namespace = random.pick(namespaces);
    // Rights are checked only when a watch begins.
    const start = () => allowAllBut(namespace, ...plurals).then(link.reset);
    return during(1000 + random.below(LEASE_MS), start, () => allowAllBut(namespace));
  }
  return [
    ['rights: one namespace', () => deny(...RECORD_PLURALS)],
    ['rights: one kind', () => deny(random.pick(RECORD_PLURALS))],
  ];
}

/** Loses versions and no resource, so that the model stays right. An operator that misses it ignores the next round. */
export async function restoreEtcd(controlPlane: ControlPlane, client: KubeClient, link: FaultProxy) {
  const restore = controlPlane.backUp();
  await passVersions(client, 300);
  // Only a new list brings the operators to the latest version.
  await during(1000, link.refuse, link.heal);
  await delay(3000);
  await restore();
}

export function storeFaults(center: Center, random: Random): Faults {
  const { server, proxy, sentinel, isBorrowed, alone, plant } = center;
  const faults: Faults = [];
  const announce = (wiped: boolean) => Promise.all(center.onRestart.map((listener) => listener(wiped)));
  const restart = (wiped: boolean) =>
    during(random.below(1000), server.kill, () => server.restart({ wiped }).then(() => announce(wiped)));

  if (proxy) {
    faults.push(
      ['black hole', () => during(random.below(STORE_TIMEOUT_MS), proxy.blackHole, proxy.heal)],
      ['half-cut connections', () => during(random.below(1500), proxy.cutReplies, proxy.heal)],
    );
  }
  if (isBorrowed)
    faults.push([
      'wiped',
      () =>
        alone(() =>
          deleteEverything(center)
            .then(() => announce(true))
            .then(plant),
        ),
    ]);
  else if (proxy)
    faults.push(
      ['restart', () => alone(() => restart(false))],
      ['wiped', () => alone(() => restart(true).then(plant))],
    );
  if (center.name === 'zookeeper') faults.push(['session expiry', () => expireSession(center)]);
  if (sentinel) faults.push(['failover', () => failOver(center)]);
  return faults.map(([name, inject]) => [`${center.name}: ${name}`, inject]);
}

async function deleteEverything({ server }: Center) {
  await Promise.all((await server.keys()).map((key) => server.delete(key)));
}

/** Cuts the operator off until the server itself has counted a session as expired. */
async function expireSession({ server, proxy }: Center) {
  const ask = (server as Center['server'] & { ask(word: string): Promise<string> }).ask;
  const expired = async () => Number(/zk_stale_sessions_expired\s+(\d+)/.exec(await ask('mntr'))![1]);

  const before = await expired();
  // The operator may be between sessions, after another fault. Then it gets time to open one.
  await waitFor('a session to expire', async () => {
    await delay(STORE_TIMEOUT_MS);
    await during(SESSION_MS + 1000, proxy!.blackHole, proxy!.heal);
    return (await expired()) > before;
  });
}

/** What the providers wrote reaches the replica first. What the operator writes meanwhile may well be lost. */
async function failOver({ sentinel, alone }: Center) {
  await waitFor('a replica', async () =>
    String(await (await sentinel!.master()).call('INFO', 'replication')).includes('state=online'),
  );
  await alone(async () => {
    await (await sentinel!.master()).withClient(async (client) => {
      await client.publish('chaos', 'replicated');
      await client.wait(1, 0);
    });
    await sentinel!.failover();
  });
}
