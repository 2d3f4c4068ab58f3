import { readFileSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parse } from 'yaml';
import { inCheckout } from '../install/helm.js';
import { dubboMetadata, folderWith } from '../support/command.js';
import { ownScenario, untilTestEnds } from '../support/operator-suite.js';
import type { Scenario } from '../support/scenario.js';
import { contentsOf, seederOf } from '../support/seeded-center.js';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { type Dubbo, dubboReleases, type Service, startDubbo } from '../testbed/dubbo.js';
import { startNacos } from '../testbed/nacos/index.js';
import { lacks } from '../testbed/part.js';
import { startZooKeeper, zookeeper } from '../testbed/zookeeper.js';
import { greeter, inventory, prices } from '../dubbo/shop.js';

/** Dubbo's default: a consumer that loses an address lets the calls to it finish. */
const GRACEFUL = { systemProperties: { 'dubbo.service.shutdown.wait': 10_000 } };

/** The code blocks of some sections of the guide, with this test's addresses and names, to be followed one by one. */
function guideFor(scenario: Scenario, addresses: { zookeeper: string; nacos: string }) {
  const { namespace, kubectl } = scenario;
  const folder = folderWith({});
  const blocks = readFileSync(inCheckout('docs/migrate.md'), 'utf8')
    .replaceAll('zookeeper://zk:2181', addresses.zookeeper)
    .replaceAll('nacos://nacos:8848', addresses.nacos)
    .replaceAll('deploy/dubbo', folder)
    .replaceAll('--timeout=10m', '--timeout=2m')
    .replaceAll('--namespace shop', `--namespace ${namespace}`)
    .replace(/(?<=metadatacenter[/ ])(?=\w)/g, `${namespace}-`)
    .split(/^## /m)
    .filter((section) => /^(Adopt a center|From ZooKeeper to Nacos)/.test(section))
    .flatMap((section) => [...section.matchAll(/```(sh|yaml)\n(.*?)\n *```/gs)]);

  async function runLine(line: string) {
    const [program, ...args] = line.trim().split(' ');
    const { status, stdout, stderr } = await (program === 'kubectl' ? kubectl.attempt(args) : dubboMetadata(args));
    expect(status, `${line}\n${stdout}${stderr}`).toBe(0);
  }

  return {
    unfollowed: () => blocks.map(([, , text]) => text),
    runLine,
    /** Follows the next block, which must hold these words, and gives its text. */
    async follow(words: string) {
      const [, language, text] = blocks.shift()!;
      expect(text).toContain(words);
      if (language === 'sh') for (const line of text.split('\n')) await runLine(line);
      else {
        const { kind, metadata, spec } = parse(text);
        await scenario.create(kind, spec, { name: `${namespace}-${metadata.name}` });
      }
      return text;
    },
  };
}

/** Calls the services in turn, from the first moment and with no retry, until it is stopped. */
function keepCalling(consumer: Awaited<ReturnType<Dubbo['consumer']>>, services: Service[]) {
  const failures: string[] = [];
  let [rounds, stopped] = [0, false];
  const calling = (async () => {
    for (; !stopped; rounds++) {
      for (const service of services)
        await consumer.call('you', service).catch((error) => failures.push(error.message.split('\n')[0]));
      await delay(100);
    }
  })();
  onTestFinished(() => void (stopped = true));

  /** Makes some more calls first, and gives every failure. */
  return async function stop() {
    const before = rounds;
    await expect.poll(() => rounds).toBeGreaterThan(before + 5);
    stopped = true;
    await calling;
    return failures;
  };
}

describe.skipIf(lacks(...controlPlaneParts, zookeeper, dubboReleases['3.3.7']))('docs/migrate.md', () => {
  it('adopts a ZooKeeper center and moves it to Nacos, and no call fails', { timeout: 600_000 }, async () => {
    const [scenario, onOld, onNew, old, nacos] = await Promise.all([
      ownScenario(),
      untilTestEnds(startDubbo('3.3.7', GRACEFUL)),
      untilTestEnds(startDubbo('3.3.7', GRACEFUL)),
      untilTestEnds(startZooKeeper()),
      untilTestEnds(startNacos()),
    ]);
    const guide = guideFor(scenario, { zookeeper: old.address, nacos: nacos.address });
    const registry = old.address;
    // A JVM for each side, since an application that stops can break the calls of others in its JVM.
    const jvmFor = (center: string) => (center === old.address ? onOld : onNew);
    async function provide(application: string, services: Service[], center: string) {
      const { host, ports, revision, setOnline } = await jvmFor(center).provider({
        application,
        services,
        registry,
        center,
      });
      /** The first step of a graceful shutdown. After it, consumers have only the other instances. */
      async function retire() {
        await setOnline('.*', false);
        const instance = async () => (await old.get(`/services/${application}/${host}:${ports.tri}`)) ?? '';
        await expect.poll(instance).not.toContain(revision);
      }
      return { retire };
    }
    const consume = (center: string) =>
      jvmFor(center).consumer({ application: 'storefront', services: [greeter, prices, inventory], registry, center });

    await scenario.center(old.address, { default: true }, { name: `${scenario.namespace}-zookeeper` });
    await scenario.startOperator();
    const [shop, billing] = [
      await provide('shop', [greeter], old.address),
      await provide('billing', [prices], old.address),
    ];
    // Only billing's next revision serves this, so an answer will show that a consumer has found that revision.
    await seederOf(old).mapping(inventory.interfaceName, 'billing');
    const onZooKeeper = await consume(old.address);
    const stopOnZooKeeper = keepCalling(onZooKeeper, [greeter, prices]);

    await guide.follow('import');
    await guide.follow('--dry-run');
    await guide.follow('kind: MetadataCenter');
    await guide.follow('Populated');
    expect(await nacos.keys()).toContain(`mapping/${greeter.interfaceName}`);
    expect(await nacos.keys()).not.toContain(`mapping/${prices.interfaceName}`);
    await guide.follow('copy');

    // One consumer switches before any provider, and the other only after all of them.
    const stopOnNacos = keepCalling(await consume(nacos.address), [greeter, prices]);
    await provide('billing', [prices, inventory], nacos.address);
    const copyBack = await guide.follow('--application billing');
    await billing.retire();
    await provide('shop', [greeter], nacos.address);
    await guide.runLine(copyBack.replace('billing', 'shop'));
    await shop.retire();
    await expect.poll(() => onZooKeeper.call('you', inventory), { interval: 200 }).toContain('billing answers');
    expect(await stopOnZooKeeper()).toEqual([]);

    const records = await contentsOf(old);
    await guide.follow('delete');
    const stopOnLatecomer = keepCalling(await consume(nacos.address), [greeter, prices, inventory]);
    expect(await contentsOf(old)).toMatchObject(records);
    await onOld.stop();
    expect([await stopOnNacos(), await stopOnLatecomer()]).toEqual([[], []]);
    expect(guide.unfollowed()).toEqual([]);
  });
});
