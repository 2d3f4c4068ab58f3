import { expect, it } from 'vitest';
import { describeOnCluster, sharedOperator } from '../support/operator-suite.js';

describeOnCluster('the API', () => {
  const shared = sharedOperator();

  it.each([
    [{ interfaceName: '../config' }, 'spec.interfaceName'],
    [{ application: 'a,b' }, 'spec.application'],
    [{ version: 1 }, 'must be of type string'],
    [{ group: 'a:b' }, 'spec.group'],
    [{ parameters: { weight: 1.5 } }, 'multiple of 1'],
    [{ parameters: { hosts: ['a'] } }, 'at most 0 items'],
    [{ side: 'consumer', methods: [] }, 'a consumer has only parameters'],
    [{ centers: ['a', 'a'] }, 'Duplicate value'],
    [{ deletionPolicy: 'Orphan' }, 'supported values: "Delete", "Retain"'],
    [{ interfacename: 'a.B' }, 'unknown field'],
  ])('refuses the definition %j', async (spec, cause) => {
    await expect(shared.scenario.definition('a.B', spec)).rejects.toThrow(cause);
  });

  it.each([
    [{ address: 'u:secret@zk:2181' }, 'must look like zookeeper://host:2181'],
    [{ address: 'redis://:secret@127.0.0.1:1' }, 'must not hold a password'],
    [{ address: 'nacos://127.0.0.1:1?username=u&password=secret' }, 'must not hold a password'],
    [{ registry: { address: 'zookeeper://u:secret@127.0.0.1:1' } }, 'must not hold a password'],
    [{ retryPeriod: '0s' }, 'must be between 10ms and 168h'],
    [{ cyclePeriod: '1 day' }, 'spec.cyclePeriod'],
  ])('refuses the center %j', async (spec, cause) => {
    const refusal = await shared.scenario.center(shared.store.address, spec).then(() => '', String);
    expect(refusal).toContain(cause);
    expect(refusal).not.toContain('secret');
  });

  it('refuses revision 0 for an application with services', async () => {
    await expect(shared.scenario.app('shop', { revision: '0' })).rejects.toThrow(
      'consumers skip instances of revision 0',
    );
  });

  it('stores 2.7 types as given, nulls and unknown members included', async () => {
    const types = [{ type: 'Map', items: [null, { type: 'T', $ref: 'T' }], typeBuilderName: 'Builder', id: '-1' }];
    await (await shared.scenario.definition('old.Api', { types })).ready();
    expect(JSON.parse((await shared.store.get('old.Api:::provider:shop'))!).types).toEqual(types);
  });

  it('shows kubectl its columns, short names, category, selectable fields and manual', async () => {
    const { scenario } = shared;
    const resources = [
      await scenario.mapping('shown.Api', ['shop']),
      await scenario.definition('shown.Api'),
      await scenario.app('shown'),
    ];
    for (const resource of resources) await resource.ready();
    const kubectl = (...args: string[]) => scenario.kubectl.run([...args, '-n', scenario.namespace]);

    const selected = await kubectl('get', 'dsd', '--field-selector=spec.interfaceName=shown.Api');
    expect(selected).toMatch(
      /^NAME +INTERFACE +SIDE +APPLICATION +READY +REASON +AGE\n\S+ +shown\.Api +provider +shop +True +Synced +\w+\n$/,
    );
    const everything = await kubectl('get', 'dubbo', '-o', 'name');
    for (const { name } of resources) expect(everything).toContain(name);
    await expect
      .poll(() => kubectl('explain', 'dam.spec.revisionHistoryLimit'))
      .toContain('How many earlier revisions');
  });
});
