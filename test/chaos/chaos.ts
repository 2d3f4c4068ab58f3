import { setTimeout as delay } from 'node:timers/promises';
import { API_VERSION } from '../../src/api/group.js';
import { parseAddress } from '../../src/dubbo/address.js';
import { KubeClient } from '../../src/kube/client.js';
import { pathOfKind } from '../../src/operator/resource.js';
import { builtCommand } from '../support/operator-process.js';
import { createRights } from '../support/rights.js';
import { startControlPlane } from '../testbed/control-plane.js';
import { run, waitFor } from '../testbed/process.js';
import { startProxy } from '../testbed/proxy.js';
import { CENTER_NAMES, type Center, startCenter } from './centers.js';
import { clusterFaults, type Faults, restoreEtcd, rightsFaults, storeFaults } from './faults.js';
import { LIVE } from './instances.js';
import { violations } from './model.js';
import { type Random, seededRandom } from './random.js';
import { startReplicas } from './replicas.js';
import { type Build, createTeams, GRACE_PERIOD } from './teams.js';
import { createUsers } from './users.js';

const FAULTS_A_ROUND = { cluster: 2, stores: 6 };
const ROUNDS_A_RESTORE = 3;
const NAMESPACES = ['default', LIVE];
/** Without it, a fault would keep the teams from their first release for most of a round. */
const HEAD_START_MS = 3000;

export interface ChaosOptions {
  seed: number;
  /** Rounds go on until at least this many faults have been injected. */
  faults: number;
  centers?: typeof CENTER_NAMES;
  /** Another build of the command. */
  command?: string;
  /** Divides the centers between two shards, which then share most resources. */
  centerShards?: boolean;
  /** How long a violation may last after a round's last fault. */
  patienceMs?: number;
  say?: (line: string) => void;
}

/** Rounds of faults under traffic, each followed by the model's check. Ends at the first round that leaves a violation. */
export async function runChaos({
  seed,
  faults,
  centers: names = CENTER_NAMES,
  command = builtCommand,
  centerShards = false,
  patienceMs = 120_000,
  say,
}: ChaosOptions) {
  const randomFor = (actor: string) => seededRandom(`${seed} ${actor}`);
  const [controlPlane, ...centers] = await Promise.all([
    startControlPlane({ crds: false }),
    ...names.map((name) => startCenter(name, randomFor(name))),
  ]);
  // Each build goes with its own CRDs.
  await controlPlane.kubectl.run(['apply', '-f', '-'], await run(process.execPath, [command, 'crds']));
  await controlPlane.kubectl.run(['wait', '--for=condition=Established', '--timeout=120s', 'crd', '--all']);
  const client = new KubeClient(controlPlane);
  const link = await startProxy(controlPlane.port);
  await client.request('POST', '/api/v1/namespaces', { body: { metadata: { name: LIVE } } });
  const rights = await createRights(
    { ...controlPlane, port: link.port },
    { client, namespace: 'default', otherNamespace: LIVE },
  );
  const shards = (centerShards ? ['side=0', 'side=1'] : ['']).map((selector) => [
    `--namespace=${NAMESPACES}`,
    `--center-selector=${selector}`,
  ]);
  const replicas = await startReplicas(rights.kubeconfig, command, shards);
  const users = createUsers(client, names, randomFor('users'));
  const help = await run(process.execPath, [command, 'prune', '--help']);
  const build = { command, hasGracePeriod: help.includes('--grace-period') };
  const teams = centers
    .filter(({ name }) => name === 'zookeeper' || name === 'nacos')
    .map((center) => createTeams(client, center, build, (actor) => randomFor(`${center.name} ${actor}`)));
  const [clusterRandom, storeRandom] = [randomFor('cluster faults'), randomFor('store faults')];
  const lanes = [
    [
      deck(
        [
          ...clusterFaults(controlPlane, link, replicas, clusterRandom),
          ...rightsFaults(rights, NAMESPACES, link, clusterRandom),
        ],
        clusterRandom,
      ),
      FAULTS_A_ROUND.cluster,
      clusterRandom,
    ],
    [
      deck(
        centers.flatMap((center) => storeFaults(center, storeRandom)),
        storeRandom,
      ),
      FAULTS_A_ROUND.stores,
      storeRandom,
    ],
  ] as const;
  const injected: string[] = [];
  let [found, foreignNames] = [[] as string[], 0];

  /** One fault at a time in the cluster and one in the stores, so the two overlap in every way. */
  async function runLane([draw, count, random]: (typeof lanes)[number]) {
    await delay(HEAD_START_MS);
    for (let done = 0; done < count; done++) {
      await delay(500 + random.below(1500));
      const [name, inject] = draw();
      await inject();
      injected.push(name);
    }
  }

  async function check() {
    const [resources, { items }] = await Promise.all([
      users.list(),
      client.request<{ items }>('GET', pathOfKind('MetadataCenter')),
    ]);
    const down = items.filter(({ status }) => status.conditions?.[0].status !== 'True');
    found = [
      ...teams.flatMap((each) => each.violations()),
      ...(await Promise.all(teams.map((each) => each.leftovers()))).flat(),
      ...replicas.crashes(),
      ...down.map(({ metadata, status }) => `untrue status: center ${metadata.name} ${JSON.stringify(status)}`),
      ...(await violations(resources, users.history, centers)),
    ];
    // Nothing brings these back, so there is no point in waiting, and the rest may only be unfinished.
    const lasting = found.filter((violation) => /^(lost |an operator crashed)/.test(violation));
    if (lasting.length > 0) found = lasting;
    return found.length === lasting.length;
  }

  try {
    for (const [index, center] of centers.entries()) await declare(client, center, build, { side: String(index % 2) });
    await replicas.leader();
    for (let rounds = 0; injected.length < faults && found.length === 0; rounds++) {
      if (rounds % ROUNDS_A_RESTORE === 1) {
        await restoreEtcd(controlPlane, client, link);
        injected.push('etcd: restore');
      }
      const round = new AbortController();
      const traffic = [
        ...[users, ...teams].map((each) => each.work(round.signal)),
        ...centers.map((center) => center.addForeignNames(round.signal)),
      ];
      await Promise.all([Promise.all(lanes.map(runLane)).finally(() => round.abort()), ...traffic]);
      await waitFor('the model to hold', async () => (await check()) || (await delay(250)), patienceMs).catch((error) =>
        found.push(error.message),
      );
      foreignNames += centers.reduce((sum, center) => sum + center.foreignNames.length, 0);
      say?.(`${injected.length} faults, ${found.length} violations`);
      if (found.length === 0) for (const center of centers) await center.dropForeignNames();
    }
    const live = sumOf(teams.map((each) => each.tally()));
    return { violations: found, injected, changes: users.tally, live, foreignNames, logs: replicas.logs() };
  } finally {
    client.close();
    await Promise.all([replicas.stop(), link.stop(), controlPlane.stop(), ...centers.map((center) => center.stop())]);
  }
}

function sumOf(tallies: Record<string, number>[]) {
  const sum: Record<string, number> = {};
  for (const [name, count] of tallies.flatMap(Object.entries)) sum[name] = (sum[name] ?? 0) + count;
  return sum;
}

/** Draws every fault once before any comes again. */
function deck(faults: Faults, random: Random) {
  let left: Faults = [];
  return () => (left = left.length > 0 ? left : random.shuffled(faults)).pop()!;
}

async function declare(client: KubeClient, { name, address }: Center, { hasGracePeriod }: Build, labels: object) {
  const { username = '', password = '' } = parseAddress(address);
  await client.request('POST', '/api/v1/namespaces/default/secrets', {
    body: { metadata: { name }, stringData: { username, password } },
  });
  const spec = {
    address: address.replace(/\/\/.*@/, '//'),
    credentialsSecretRef: { name },
    retryPeriod: '500ms',
    cycleReport: false,
    ...(hasGracePeriod && { removalGracePeriod: GRACE_PERIOD }),
  };
  await client.request('POST', pathOfKind('MetadataCenter'), {
    body: { apiVersion: API_VERSION, kind: 'MetadataCenter', metadata: { name, labels }, spec },
  });
}
