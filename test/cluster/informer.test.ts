import { readFileSync, writeFileSync } from 'node:fs';
import { expect, inject, it, onTestFinished } from 'vitest';
import { KubeClient } from '../../src/kube/client.js';
import { Informer } from '../../src/kube/informer.js';
import { pathOfKind } from '../../src/operator/resource.js';
import { silentLogger } from '../../src/support/log.js';
import { describeOnCluster, ownGate, ownScenario, untilTestEnds } from '../support/operator-suite.js';
import { writeKubeconfig } from '../testbed/control-plane.js';
import { startProxy } from '../testbed/proxy.js';

const isWatch = ({ url }) => url.includes('watch=true');

/** An informer on the mappings of a fresh namespace, behind a gate. */
async function stage(watchTimeoutMs = 600_000) {
  const [scenario, gate] = await Promise.all([ownScenario(), ownGate()]);
  const path = pathOfKind('ServiceNameMapping', scenario.namespace);
  const client = new KubeClient({ kubeconfig: gate.kubeconfig });
  const changes: string[] = [];
  const healths: string[] = [];
  const informer = new Informer(client, {
    path,
    watchTimeoutMs,
    log: silentLogger,
    onHealth: () => healths.push(informer.health),
    digest: ({ metadata }, previous) => ({ ...metadata, isNew: !previous }),
    onChange: (current, previous) =>
      changes.push(current ? `${current.isNew ? 'added' : 'changed'} ${current.name}` : `deleted ${previous.name}`),
  });
  const stop = new AbortController();
  onTestFinished(() => stop.abort());
  return {
    gate,
    informer,
    changes,
    healths,
    create: (name: string) => scenario.mapping('a.B', [], {}, { name }),
    remove: (name: string) => scenario.client.request('DELETE', `${path}/${name}`),
    async start() {
      void informer.run(stop.signal);
      await expect.poll(() => informer.health).toBe('working');
    },
  };
}

describeOnCluster('list-and-watch', () => {
  it('reads every page', async () => {
    const { informer, gate, create, start } = await stage();
    for (let batch = 0; batch < 5; batch++)
      await Promise.all(Array.from({ length: 25 }, (_, index) => create(`item-${batch}-${index}`)));
    await start();
    expect([...informer.values()]).toHaveLength(125);
    expect(gate.requests.filter((request) => !isWatch(request))).toHaveLength(2);
  });

  it('resumes after a reset and after 429s, without listing again', async () => {
    const { informer, gate, changes, create, start } = await stage();
    await start();
    let refusals = 2;
    gate.rule(() => (refusals-- > 0 ? 429 : undefined));
    gate.resetConnections();
    await create('a');
    await expect.poll(() => changes).toEqual(['added a']);
    expect([refusals < 0, informer.lists]).toEqual([true, 1]);
  });

  it('lists again while watches end in an error event, and calls none of them working', async () => {
    const { informer, gate, changes, create, start, healths } = await stage();
    await start();
    gate.rule((request) => (isWatch(request) ? 'error event' : undefined));
    gate.resetConnections();
    await expect.poll(() => informer.lists).toBeGreaterThan(2);
    await create('a');
    await expect.poll(() => changes).toEqual(['added a']);
    expect(healths).toEqual(['working', 'failing']);
    gate.open();
    await expect.poll(() => healths).toEqual(['working', 'failing', 'working']);
  });

  it('replaces a watch that has gone silent', async () => {
    const { gate, changes, create, start } = await stage(1000);
    await start();
    gate.freezeWatches();
    await create('a');
    await expect.poll(() => changes).toEqual(['added a']);
  });

  it('lists again after a 410, and tells a namesake from the object that it knew', async () => {
    const { gate, changes, create, remove, start } = await stage();
    for (const name of ['kept', 'lost', 'reborn']) await create(name);
    await start();
    gate.freezeWatches();
    await Promise.all([remove('lost'), remove('reborn')]);
    await create('reborn');

    // The real server's own 410, by way of a version that it has long forgotten.
    changes.length = 0;
    gate.rewriteNextWatch((url) => url.replace(/resourceVersion=\d+/, 'resourceVersion=1'));
    gate.resetConnections();
    await expect.poll(() => changes).toEqual(['added reborn', 'deleted lost']);
  });
});

describeOnCluster('the transport', () => {
  it('shares connections among requests, and takes up a rotated token', async () => {
    const cluster = inject('cluster');
    const proxy = await untilTestEnds(startProxy(cluster.port));
    const kubeconfig = writeKubeconfig({ ...cluster, port: proxy.port, token: 'expired' });
    const client = new KubeClient({ kubeconfig });

    await expect(client.request('GET', '/api/v1/namespaces/default')).rejects.toMatchObject({ status: 401 });

    writeFileSync(kubeconfig, readFileSync(kubeconfig, 'utf8').replace('expired', cluster.token));
    for (let call = 0; call < 20; call++) await client.request('GET', '/api/v1/namespaces/default');
    expect(proxy.accepted()).toBeLessThan(5);

    proxy.blackHole();
    await expect(client.request('GET', '/version', { deadlineMs: 200 })).rejects.toThrow('no answer within 200 ms');
  });
});
