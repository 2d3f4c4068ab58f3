import { expect, it } from 'vitest';
import { ANNOTATIONS } from '../../src/api/group.js';
import { appRecord } from '../../src/sync/record.js';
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

  /** A resource that has written nothing yet, and so has no ledger in its status, is given one that lists more. */
  async function deleteWithForgedLedger(resource, center: string, record: object) {
    await resource.shows('Ready', 'Suspended');
    const { uid } = (await resource.get()).metadata;
    const ledger = { format: 1, uid, firstSeen: 1, pages: [{ center, byDefault: false, records: [record] }] };
    await resource.annotate({ [ANNOTATIONS.ledger]: JSON.stringify(ledger) });
    await resource.edit({ suspend: false });
    await resource.ready();
    await resource.deleted();
    await expect.poll(() => resource.events()).toContainEqual(expect.objectContaining({ reason: 'AccessDenied' }));
  }

  it("removes nothing of another's for a forged ledger", async () => {
    const { scenario, store, center, there } = await restricted();
    await store.put('dubbo:mapping#bank.Api', 'bank');
    const mapping = await scenario.mapping('shop.Api', ['shop'], { ...there, suspend: true });
    await deleteWithForgedLedger(mapping, center.name, {
      id: { kind: 'mapping', interfaceName: 'bank.Api' },
      names: ['bank'],
    });
    expect(await store.keys()).toEqual(['dubbo:mapping#bank.Api']);
  });

  it('lets a rule with only interfaces neither replace nor remove a revision that exports others', async () => {
    const { scenario, store, center, there } = await restricted();
    await center.edit({ access: [{ namespaces: [scenario.namespace], interfaces: ['shop.*'] }] });
    await center.ready();
    const theirs = appRecord({
      application: 'bank',
      revision: 'r1',
      services: [{ name: 'bank.Api', protocol: 'tri' }],
    });
    await store.put('bank:r1', theirs.value!);

    const blank = await scenario.app('bank', { ...there, revision: 'r1', services: [] });
    expect((await blank.shows('Stalled', 'AccessDenied')).message).toContain('exports bank.Api');
    await blank.deleted();
    const own = await scenario.app('shop', { ...there, suspend: true });
    await deleteWithForgedLedger(own, center.name, { id: theirs.id });
    expect([await store.keys(), await store.get('bank:r1')]).toEqual([['bank:r1'], theirs.value]);
  });
});
