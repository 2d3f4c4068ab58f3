import { expect, it } from 'vitest';
import { gatedOperator } from '../support/gated-operator.js';
import { describeOnCluster, sharedOperator } from '../support/operator-suite.js';
import { keyOf } from '../support/scenario.js';

const by = (who: string) => ({ parameters: { who } });

describeOnCluster('the owner of a record', () => {
  const shared = sharedOperator();
  const whoseIs = async (key: string, store = shared.store) =>
    JSON.parse((await store.get(key)) ?? '{}').parameters?.who;

  it('stays so when an older resource strays onto its key, through its own edit and through a wipe', async () => {
    const { scenario, store } = shared;
    const older = await scenario.definition('older.Api', by('older'));
    await older.ready();
    const owner = await scenario.definition('owned.Api', by('owner'));
    const key = await keyOf(owner);
    await older.edit({ interfaceName: 'owned.Api' });
    expect((await older.shows('Stalled', 'Conflict')).message).toContain(`${owner.name} owns`);
    expect(await whoseIs(key)).toBe('owner');

    await owner.edit(by('edited'));
    await owner.ready();
    await store.delete(key);
    await expect.poll(() => whoseIs(key)).toBeDefined();
    expect(await whoseIs(key)).toBe('edited');
  });

  it('is never an older resource that only reports', async () => {
    const { scenario } = shared;
    const reporter = await scenario.definition('reported.Api', { ...by('reporter'), driftPolicy: 'Report' });
    await reporter.shows('Stalled', 'Drifted');
    expect(await whoseIs(await keyOf(await scenario.definition('reported.Api', by('writer'))))).toBe('writer');
    await reporter.shows('Stalled', 'Conflict');
  });

  it('stays so when resources are restored in another order, or edited while no operator runs', async () => {
    const { scenario, store, operator, start } = await gatedOperator();
    const original = await scenario.definition('restored.Api', { ...by('owner'), deletionPolicy: 'Retain' });
    const key = await keyOf(original);
    await original.deleted();
    await operator.stop();

    const loser = await scenario.definition('restored.Api', by('loser'));
    const owner = await scenario.definition('restored.Api', by('owner'));
    const writes = await store.writeCount();
    const second = await start();
    await Promise.all([loser.shows('Stalled', 'Conflict'), owner.ready()]);
    expect(await store.writeCount()).toBe(writes);

    await second.stop();
    await owner.edit(by('edited'));
    await start();
    await owner.ready();
    expect(await whoseIs(key, store)).toBe('edited');
  });
});
