import { expect, it } from 'vitest';
import { describeOnCluster, ownFaultyRedis, ownRedis, sharedOperator } from '../support/operator-suite.js';
import { keyOf } from '../support/scenario.js';

describeOnCluster('failures', () => {
  const shared = sharedOperator();
  const huge = Array.from({ length: 260 }, (_, index) => ({ type: `${index}`.padEnd(4000, 'x') }));

  it.each([
    [
      'InvalidSpec',
      { parameters: { side: 'consumer' } },
      'parameters.side is "consumer" but side is "provider"; make them equal',
    ],
    ['InvalidSpec', { parameters: { dubbo: 2 } }, 'quote it'],
    ['CenterNotFound', { centers: ['nowhere'] }, 'center nowhere: there is no such MetadataCenter; create it'],
  ])('shows %s for %j, and writes nothing', async (reason, spec, message) => {
    const { scenario, store } = shared;
    const definition = await scenario.definition('bad.Api', spec);
    expect((await definition.shows('Ready', reason)).message).toContain(message);
    expect(await store.get('bad.Api:::provider:shop')).toBeUndefined();
    await expect.poll(() => definition.events()).toMatchObject([{ type: 'Warning', reason }]);
    await definition.deleted();
  });

  it.each([
    ['InvalidKey', { group: '..' }, ''],
    ['RecordTooLarge', { types: huge }, 'leave out types'],
  ])('shows %s for the center that cannot hold a record, and still writes to the other', async (reason, spec, mend) => {
    const { scenario } = shared;
    const [redis, unused] = [await ownRedis(), await ownFaultyRedis()];
    unused.proxy.refuse();
    const centers = [
      await scenario.center(redis.address),
      await scenario.center(`zookeeper://127.0.0.1:${unused.proxy.port}`),
    ];
    const definition = await scenario.definition('unfit.Api', { ...spec, centers: centers.map(({ name }) => name) });
    expect((await definition.shows('Stalled', reason)).message).toContain(mend);
    const states = (await definition.get()).status.centers.map(({ name, state }) => [name, state]);
    expect(Object.fromEntries(states)).toEqual({ [centers[0].name]: 'Synced', [centers[1].name]: reason });
    await definition.deleted();
    expect(await redis.keys()).toEqual([]);
    for (const center of centers) await center.deleted();
  });

  it('keeps the last good record while the spec is invalid, and removes it on deletion', async () => {
    const { scenario, store } = shared;
    const definition = await scenario.definition('spoilt.Api');
    const key = await keyOf(definition);
    await definition.edit({ parameters: { application: 'other' } });
    await definition.shows('Stalled', 'InvalidSpec');
    expect(await store.get(key)).toBeDefined();
    await definition.deleted();
    expect(await store.get(key)).toBeUndefined();
  });

  it.each([
    ['UnknownScheme', 'etcd://127.0.0.1:1', {}, 'no store handles etcd://'],
    ['InvalidCenter', 'redis://127.0.0.1:1', { parameters: { password: 'hunter2' } }, 'move it to a Secret'],
  ])('shows %s on a center and on its resources', async (reason, address, spec, message) => {
    const center = await shared.scenario.center(address, spec);
    const mapping = await shared.scenario.mapping('a.B', ['a'], { centers: [center.name] });
    for (const resource of [center, mapping])
      expect((await resource.shows('Stalled', reason)).message).toContain(message);
  });

  it('converges in any order, follows its Secret, and shows no password anywhere', async () => {
    const { scenario, operator } = shared;
    const store = await ownRedis({ config: ['user dubbo on >right-hunter2 ~* &* +@all'] });
    const name = `${scenario.namespace}-late`;
    const mapping = await scenario.mapping('secret.Api', ['a'], { centers: [name] });
    await mapping.shows('Reconciling', 'CenterNotFound');
    const center = await scenario.center(store.address, { credentialsSecretRef: { name: 'login' } }, { name });
    await scenario.secret('login', { username: 'dubbo', password: 'right-hunter2' }, scenario.otherNamespace);
    await mapping.shows('Reconciling', 'SecretNotFound');

    await scenario.secret('login', { username: 'dubbo', password: 'wrong-hunter2' });
    await Promise.all([center, mapping].map((resource) => resource.shows('Stalled', 'AuthenticationFailed')));
    const shown = [await center.get(), await mapping.get()];
    await scenario.secret('login', { username: 'dubbo', password: 'right-hunter2\n' });
    await Promise.all([center.ready(), mapping.ready()]);

    await store.call('ACL', 'SETUSER', 'dubbo', 'resetpass', '>next-hunter2');
    await store.call('CLIENT', 'KILL', 'USER', 'dubbo');
    await center.shows('Stalled', 'AuthenticationFailed');
    const secret = await scenario.secret('login', { username: 'dubbo', password: 'next-hunter2' });
    await center.ready();

    // As when a whole release is deleted at once.
    await secret.delete();
    await center.shows('Reconciling', 'SecretNotFound');
    await mapping.deleted();
    expect(await store.keys()).toEqual([]);

    const told = [shown, await center.events(), await mapping.events(), operator.output(), await operator.scrape()];
    expect(JSON.stringify(told)).toContain('AuthenticationFailed');
    expect(JSON.stringify(told)).not.toContain('hunter2');
  });

  it('syncs to a live center while another hangs', async () => {
    const { scenario } = shared;
    const [live, hanging] = [await ownRedis(), await ownFaultyRedis()];
    hanging.proxy.blackHole();
    // Its calls outlast the test, so whatever happens below has not waited for them.
    const centers = [await scenario.center(`${hanging.address}?timeout=600000`), await scenario.center(live.address)];
    const spec = { centers: centers.map(({ name }) => name) };
    const stuck = await Promise.all(
      Array.from({ length: 40 }, (_, index) => scenario.mapping(`stuck.Api${index}`, ['a'], spec)),
    );
    await expect.poll(() => live.keys()).toHaveLength(40);
    await (await scenario.mapping('free.Api', ['a'])).ready();
    expect((await stuck[0].get()).status.conditions?.[0].status).not.toBe('True');
    await centers[0].deleted();
  });

  it('retries, stalls after retryTimes, and resumes by itself', async () => {
    const { scenario, operator } = shared;
    const store = await ownFaultyRedis();
    store.proxy.refuse();
    const center = await scenario.center(store.address, { retryTimes: 3, retryPeriod: '1h' });
    const mapping = await scenario.mapping('retried.Api', ['a'], { centers: [center.name] });
    const failedReads = () => operator.metric('dubbo_metadata_store_errors_total', { center: center.name });
    await mapping.shows('Reconciling', 'CenterUnreachable');
    expect(await failedReads()).toBe(1);

    await center.edit({ retryPeriod: '20ms' });
    await mapping.shows('Stalled', 'CenterUnreachable');
    expect(await failedReads()).toBe(1 + 4);
    expect(await operator.probe('/healthz')).toBe(200);
    expect(await operator.metric('dubbo_metadata_center_up', { center: center.name })).toBe(0);

    store.proxy.heal();
    await Promise.all([center.ready(), mapping.ready()]);
    expect(await operator.metric('dubbo_metadata_center_up', { center: center.name })).toBe(1);
  });

  it('holds a deletion until the center is back', async () => {
    const store = await ownFaultyRedis();
    const center = await shared.scenario.center(store.address);
    const mapping = await shared.scenario.mapping('patient.Api', ['a'], { centers: [center.name] });
    await mapping.ready();
    store.proxy.refuse();
    await mapping.delete();
    expect((await mapping.shows('Reconciling', 'CenterUnreachable')).message).toContain(
      'cannot remove what was written',
    );
    store.proxy.heal();
    await mapping.gone();
    expect(await store.keys()).toEqual([]);
  });

  it('finds unannounced drift on request, and on the cycle without rewriting what is right', async () => {
    const { scenario, operator } = shared;
    const store = await ownRedis();
    const center = await scenario.center(store.address, { cycleReport: false, cyclePeriod: '100ms' });
    const definition = await scenario.definition('swapped.Api', { centers: [center.name] });
    const key = await keyOf(definition);
    const reads = () =>
      operator.metric('dubbo_metadata_store_request_duration_seconds_count', {
        center: center.name,
        operation: 'read',
      });
    await definition.reconcile();

    // Redis announces no SWAPDB.
    await store.call('SWAPDB', 0, 1);
    await definition.reconcile();
    expect(await store.keys()).toEqual([key]);

    await store.call('SWAPDB', 0, 3);
    await center.reconcile();
    await expect.poll(() => store.keys()).toEqual([key]);

    await center.edit({ cycleReport: true });
    await center.ready();
    const [readsBefore, writesBefore] = [await reads(), await store.writeCount()];
    await expect.poll(reads).toBeGreaterThan(readsBefore + 3);
    expect(await store.writeCount()).toBe(writesBefore);
    await store.call('SWAPDB', 0, 2);
    await expect.poll(() => store.keys()).toEqual([key]);
    await center.deleted();
  });
});
