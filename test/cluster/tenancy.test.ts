import { expect, it } from 'vitest';
import { ANNOTATIONS } from '../../src/api/group.js';
import { describeOnCluster, ownRedis, sharedOperator } from '../support/operator-suite.js';
import { keyOf } from '../support/scenario.js';

describeOnCluster('a center with access rules', () => {
  const shared = sharedOperator();

  async function restricted() {
    const { scenario } = shared;
    const store = await ownRedis();
    const access = [{ namespaces: [scenario.namespace], applications: ['shop*'], interfaces: ['shop.*'] }];
    const center = await scenario.center(store.address, { access });
    return { scenario, store, center, there: { centers: [center.name] } };
  }

  it('refuses other namespaces, applications and interfaces, and lets none of them stand in the way', async () => {
    const { scenario, store, there } = await restricted();
    const refusals = [
      [
        await scenario.definition(
          'shop.Api',
          { ...there, parameters: { a: 1 } },
          { namespace: scenario.otherNamespace },
        ),
        'this center',
      ],
      [await scenario.mapping('shop.Api', ['shop', 'bank'], there), 'the application bank for shop.Api'],
      [
        await scenario.app('shop', { ...there, services: [{ name: 'bank.Api', protocol: 'tri' }] }),
        'the interface bank.Api',
      ],
    ] as const;
    for (const [resource, what] of refusals)
      expect((await resource.shows('Stalled', 'AccessDenied')).message).toContain(`may not use ${what}`);
    expect(await store.keys()).toEqual([]);
    await (await scenario.definition('shop.Api', there)).ready();
  });

  it('removes nothing for a resource whose access was withdrawn', async () => {
    const { scenario, store, center, there } = await restricted();
    const mapping = await scenario.mapping('shop.Api', ['shop'], there);
    const key = await keyOf(mapping);
    await center.edit({ access: [] });
    await mapping.shows('Stalled', 'AccessDenied');
    await mapping.edit({ applicationNames: [] });
    await mapping.shows('Stalled', 'AccessDenied');
    await mapping.deleted();
    expect(await store.get(key)).toBe('shop');
  });

  it('lets exclusive remove only the names that the namespace may manage', async () => {
    const { scenario, store, there } = await restricted();
    await store.put('dubbo:mapping#shop.Api', 'shop-old,bank');
    const key = await keyOf(await scenario.mapping('shop.Api', ['shop'], { ...there, exclusive: true }));
    expect(await store.get(key)).toBe('bank,shop');
  });

  it("removes nothing of another's for a forged ledger", async () => {
    const { scenario, store, there } = await restricted();
    await store.put('dubbo:mapping#bank.Api', 'bank');
    const mapping = await scenario.mapping('shop.Api', ['shop'], there);
    const ledger = JSON.parse((await mapping.ready()).metadata.annotations[ANNOTATIONS.ledger]);
    ledger.pages[0].records.push({ id: { kind: 'mapping', interfaceName: 'bank.Api' }, names: ['bank'] });
    await mapping.annotate({ [ANNOTATIONS.ledger]: JSON.stringify(ledger) });
    await mapping.deleted();
    expect(await store.keys()).toEqual(['dubbo:mapping#bank.Api']);
  });
});
