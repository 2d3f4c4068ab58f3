import { symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { nameOf } from '../../src/manifests/from-record.js';
import { commandFolder } from '../support/command.js';
import { untilTestEnds } from '../support/operator-suite.js';
import { contentsOf } from '../support/seeded-center.js';
import { transcriptOf } from '../support/transcript.js';
import { startShop } from '../support/tutorial-shop.js';
import { controlPlaneParts, startControlPlane } from '../testbed/control-plane.js';
import { dubboReleases, GREETER, startDubbo } from '../testbed/dubbo.js';
import { kubectl } from '../testbed/go-programs.js';
import { lacks } from '../testbed/part.js';
import { attempt, scratchFolder } from '../testbed/process.js';
import { startZooKeeper, zookeeper } from '../testbed/zookeeper.js';
import { chart, helmPart, inCheckout } from './helm.js';
import { runPodOf } from './pod.js';

/** The two releases as the page shows them. */
const REVISIONS = ['1dd529f09fb45a399db52c83007eb1d2', '97545e58be90ed517f1b050bfe8c827c'];
const resourceOf = (revision: string) => nameOf({ kind: 'app', application: 'shop', revision });

/** These only read, and what they show may come a moment after the step before. */
const MAY_BE_REPEATED = /^(kubectl (wait|get|events)|dubbo-metadata (doctor|prune$))/;

/** kubectl sorts its rows by time, or by names that are hashes. */
function comparable(command: string, output: string) {
  if (!command.startsWith('kubectl')) return output;
  const rows = output.replace(/\b(\d+[ms])+\b/g, 'AGE').replace(/ +/g, ' ');
  return rows.split('\n').sort().join('\n');
}

/** A line `...` on the page stands for any lines. */
function elided(output: string, shown: string) {
  const [head, tail] = shown.split(/^\.\.\.\n/m);
  return tail !== undefined && output.startsWith(head) && output.endsWith(tail) ? shown : output;
}

/** Someone who types the page into a shell that has the three programs, one cluster, and nothing of this environment. */
async function readerOf(page: string, kubeconfig: string) {
  const cwd = scratchFolder('tutorial');
  symlinkSync(chart, join(cwd, 'helm'));
  const commands = commandFolder({ kubectl: [await kubectl.install()], helm: [await helmPart.install()] });
  const env = {
    ...Object.fromEntries(Object.keys(process.env).map((name) => [name, undefined])),
    PATH: commands + delimiter + process.env.PATH,
    HOME: scratchFolder('home'),
    KUBECONFIG: kubeconfig,
    GOGC: process.env.GOGC,
  };
  const unfollowed = transcriptOf(inCheckout(page));
  const exports: string[] = [];
  const ownValues = new Map<string, string>();
  const withOwnValues = (text: string) => [...ownValues].reduce((done, [from, to]) => done.replaceAll(from, to), text);

  async function type(command: string, shown: string) {
    const script = ['exec 2>&1', ...exports, command].join('\n');
    if (command.startsWith('export ')) exports.push(command);
    async function outcome() {
      const { status, stdout } = await attempt('sh', ['-ec', script], { cwd, env });
      return { status, output: comparable(command, elided(stdout, shown)) };
    }
    // A plan that is not carried out counts as a finding.
    const expected = { status: shown.includes('Planned') ? 1 : 0, output: comparable(command, shown) };
    if (MAY_BE_REPEATED.test(command)) await expect.poll(outcome, { message: command }).toEqual(expected);
    else expect(await outcome(), command).toEqual(expected);
  }

  return {
    unfollowed,
    /** From now on, the reader has `own` where the page has `shown`. */
    has: (shown: string, own: string | number) => void ownValues.set(shown, `${own}`),
    /** Types the next commands, up to and with the first that has these words. */
    async followTo(words: string) {
      const count = unfollowed.findIndex(({ command }) => command.includes(words)) + 1;
      expect(count, words).toBeGreaterThan(0);
      for (const { command, output } of unfollowed.splice(0, count))
        await type(withOwnValues(command), withOwnValues(output));
    },
  };
}

describe.skipIf(lacks(...controlPlaneParts, helmPart, zookeeper, dubboReleases['3.3.7']))('docs/tutorial.md', () => {
  it('works as it is written, and consumers call through the records that come back', {
    timeout: 600_000,
  }, async () => {
    // Two JVMs, since an application that stops can break the calls of others in its JVM.
    const [cluster, center, providers, consumers] = await Promise.all([
      untilTestEnds(startControlPlane({ crds: false })),
      untilTestEnds(startZooKeeper()),
      untilTestEnds(startDubbo()),
      untilTestEnds(startDubbo()),
    ]);
    const reader = await readerOf('docs/tutorial.md', cluster.kubeconfig);

    async function release(number: number) {
      const shop = await startShop(providers, center.address, number);
      reader.has(REVISIONS[number - 1], shop.revision!);
      reader.has(resourceOf(REVISIONS[number - 1]), resourceOf(shop.revision!));
      return { ...shop, key: `/dubbo/metadata/shop/${shop.revision}` };
    }
    /** It has no cache, and does not use interface-level discovery. */
    async function expectNewConsumerToCall() {
      const consumer = await consumers.consumer({ application: 'storefront', registry: center.address });
      await expect.poll(() => consumer.call('you')).toBe('shop answers hi(you)');
      await consumer.stop();
    }
    /** ZooKeeper's ids of the transactions that created a node, and that last wrote it. */
    async function historyOf(key: string) {
      const [{ czxid, mzxid }] = (await center.call('exists', key)) as [{ czxid: Buffer; mzxid: Buffer }];
      return { created: czxid.toString('hex'), written: mzxid.toString('hex') };
    }

    const first = await release(1);
    const keys = [`/dubbo/mapping/${GREETER.interfaceName}`, first.key];
    const histories = () => Promise.all(keys.map(historyOf));
    const byProvider = await histories();
    const metadata = JSON.parse((await center.get(first.key))!);
    reader.has('zookeeper://zk:2181', center.address);
    reader.has('192.0.2.1:50051', `${first.host}:${first.ports.tri}`);
    reader.has('port: 50051', `port: ${first.ports.tri}`);

    await reader.followTo('helm install');
    const pod = await untilTestEnds(runPodOf(cluster.access, 'dubbo-metadata', 'dubbo-metadata-operator'));
    await pod.logged('controllers started');
    await reader.followTo('--timeout=2m -f deploy/dubbo');
    expect(await histories()).toEqual(byProvider);

    await reader.followTo('dubbo-metadata diff');
    for (const [index, { created }] of (await histories()).entries())
      expect(created, keys[index]).not.toBe(byProvider[index].created);
    expect(JSON.parse((await center.get(first.key))!)).toEqual(metadata);
    await expectNewConsumerToCall();

    const second = await release(2);
    await first.stop();
    await reader.followTo('rm deploy/dubbo');
    await center.delete(second.key);
    await expect.poll(() => center.get(second.key)).toContain(second.revision);

    const declared = Object.entries(await contentsOf(center)).filter(([key]) => [...keys, second.key].includes(key));
    expect(declared).toHaveLength(3);
    await reader.followTo('helm uninstall');
    await pod.stop();
    expect(await contentsOf(center)).toMatchObject(Object.fromEntries(declared));
    await expectNewConsumerToCall();
    expect(reader.unfollowed).toEqual([]);
  });
});
