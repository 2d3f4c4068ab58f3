// `npm run demo:rpc`: a real Dubbo consumer calls a real provider, by way of records that only `kubectl apply` wrote.
import { lookup } from 'node:dns/promises';
import { isIP } from 'node:net';
import { stringify } from 'yaml';
import { ANNOTATIONS } from '../src/api/group.js';
import { displayAddress } from '../src/dubbo/address.js';
import { messageOf } from '../src/support/errors.js';
import { resolveCenter } from '../src/tasks/center/resolve.js';
import { greeter, resourcesOf } from '../test/dubbo/shop.js';
import { dubboReleases, startDubbo } from '../test/testbed/dubbo.js';
import { waitFor } from '../test/testbed/process.js';
import { demoCommand, heading, runDemo, show } from './frame.js';
import { localZooKeeper, type Stage, setStage } from './stage.js';

const RELEASE = '3.3.7';
const APPLICATION = 'dubbo-metadata-demo';
const NO_PROVIDER = 'No provider available';

const { address } = demoCommand('npm run demo:rpc --', 'ZooKeeper or Nacos, as registry and center')
  .description('Makes a real Dubbo call that depends on a mapping and application metadata from kubectl apply.')
  .parse()
  .opts<{ address?: string }>();

await runDemo(async () => {
  const own = address === undefined ? undefined : await forDubbo(address);
  const stage = await setStage({ address, stores: [localZooKeeper], needs: [dubboReleases[RELEASE]] });
  const registry = own?.registry ?? stage.centers[0].address;
  const [providers, consumers] = await Promise.all([0, 1].map(() => startDubbo(RELEASE, { hosts: own?.hosts })));
  const startConsumer = () => consumers.consumer({ application: `${APPLICATION}-client`, registry, reports: false });

  heading(`1. A Dubbo ${RELEASE} provider registers its instance, and writes nothing to the metadata center`);
  const provider = await providers.provider({ application: APPLICATION, registry, reports: false });
  show(`${APPLICATION} at ${provider.host}:${provider.ports.tri} advertises revision ${provider.revision}`);
  const resources = resourcesOf(RELEASE, APPLICATION);
  const [mapping, appMetadata] = [
    resources.mapping(greeter),
    resources.appMetadata([greeter], provider.ports, registry),
  ];
  if (own)
    show(`Its records in your center are removed at the end; after Ctrl-C they stay, under the name ${APPLICATION}.`);

  try {
    heading('2. With the mapping alone, a consumer finds the instance but not what it serves');
    await apply(stage, mapping);
    const first = await startConsumer();
    await expectNoProvider(first);
    await first.stop();

    heading('3. With the application metadata alone, a new consumer does not know whom to look for');
    await remove(stage, mapping);
    const { status } = await apply(stage, appMetadata);
    show(`The operator computed revision ${status.revision}.`);
    const second = await startConsumer();
    await expectNoProvider(second);

    heading('4. With both, that same consumer gets through, without a restart');
    await apply(stage, mapping);
    show(`greeter.hi("world") returns: ${await waitFor('the call to succeed', () => second.call('world'))}`);
  } finally {
    heading('Cleaning up');
    await provider.stop();
    await remove(stage, mapping, appMetadata);
  }
});

async function apply({ kubectl, ready }: Stage, manifest: object) {
  const yaml = stringify(manifest);
  show(`$ kubectl apply -f - <<'EOF'\n${yaml}EOF`);
  show(await kubectl.run(['apply', '-f', '-'], yaml));
  return (await ready(['-f', '-'], yaml))[0];
}

async function remove({ kubectl }: Stage, ...manifests: { kind: string; metadata: { name: string } }[]) {
  const names = manifests.map(({ kind, metadata }) => `${kind.toLowerCase()}/${metadata.name}`);
  // The operator would otherwise keep a record for as long as the provider's instance needs it.
  await kubectl.attempt(['annotate', ...names, `${ANNOTATIONS.forceRemoval}=true`]);
  show(`$ kubectl delete ${names.join(' ')}`);
  show(await kubectl.run(['delete', '--ignore-not-found', '--timeout=60s', ...names]));
}

async function expectNoProvider(consumer: { call(name: string): Promise<string> }) {
  const outcome = await consumer.call('world').catch(messageOf);
  if (!outcome.includes(NO_PROVIDER)) throw new Error(`the call should have found no provider, but gave: ${outcome}`);
  show(`greeter.hi("world") fails: ${NO_PROVIDER}`);
}

/** The address with its credentials, and its hosts looked up, since the JVMs ask no name server. */
async function forDubbo(text: string) {
  const { address } = await resolveCenter({ address: text });
  if (!['zookeeper', 'nacos'].includes(address.scheme))
    throw new Error('the address is also the registry, so it must be zookeeper:// or nacos://');
  const names = address.endpoints.map(({ host }) => host).filter((host) => !isIP(host));
  const hosts = await Promise.all(names.map(async (name) => [name, (await lookup(name, 4)).address]));
  const login = address.password ? `${address.username}:${address.password}@` : '';
  return { registry: displayAddress(address).replace('://', () => `://${login}`), hosts: Object.fromEntries(hosts) };
}
