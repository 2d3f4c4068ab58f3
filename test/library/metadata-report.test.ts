import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import {
  createStore,
  MetadataReport,
  type MetadataReportOptions,
  parseAddress,
  registerStore,
} from '../../src/index.js';
import { centers } from '../support/centers.js';
import { contentOf, sampleRecords } from '../support/fixtures.js';
import { lacks } from '../testbed/part.js';
import { startProxy } from '../testbed/proxy.js';
import { redis, startRedis } from '../testbed/redis.js';
import type { StoreServer } from '../testbed/store-server.js';

function openReport(address: string, options: Partial<MetadataReportOptions> = {}) {
  const errors: Error[] = [];
  const report = new MetadataReport({
    address,
    retryPeriod: 20,
    retryTimes: 1e6,
    onError: (error) => errors.push(error),
    ...options,
  });
  onTestFinished(() => report.close());
  return { report, errors };
}

const sample = (name: string) => sampleRecords.find(({ file }) => file === `dubbo/${name}.json`)!;

describe.for(centers)('on $scheme', ({ scheme, parts, start }) => {
  describe.skipIf(lacks(...parts))('MetadataReport', () => {
    let server: StoreServer;
    beforeAll(async () => void (server = await start()));
    afterAll(() => server?.stop());

    it('stores what real Dubbo stores, reads it back, and repairs it', async () => {
      const { report } = openReport(server.address, { syncReport: true });
      const samples = ['provider-3.3.7-nested-group-only', 'consumer-3.3.7-plain', 'app-3.3.7-shop'].map(sample);
      const [provider, consumer, app] = samples;
      await report.storeProviderMetadata(provider.spec);
      await report.storeConsumerMetadata(consumer.spec);
      const revision = await report.publishAppMetadata(app.spec);
      expect(await report.getAppMetadata('shop', revision)).toEqual(JSON.parse(app.value));
      expect(await report.getAppMetadata('shop', 'other')).toBeUndefined();

      for (const { keys, value } of samples) {
        const stored = async () => contentOf(await server.get(keys[scheme]));
        await expect.poll(stored).toEqual(contentOf(value));
        await server.delete(keys[scheme]);
        await expect.poll(stored).toEqual(contentOf(value));
      }
    });

    it('registers, gets and watches a mapping beside a Dubbo provider', async () => {
      const { report } = openReport(server.address, { syncReport: true });
      const key = createStore(parseAddress(server.address)).keyOf({ kind: 'mapping', interfaceName: 'a.Api$In' });
      const [seen, sentinel]: string[][][] = [[], []];
      const stop = report.watchServiceAppMapping('a.Api$In', (names) => seen.push(names));
      await expect.poll(() => seen).toEqual([[]]);
      await server.addMappingName(key, 'java');
      await expect.poll(() => seen).toEqual([[], ['java']]);
      await report.registerServiceAppMapping('a.Api$In', 'node');
      expect(await report.getServiceAppMapping('a.Api$In')).toEqual(['java', 'node']);
      await expect.poll(() => seen).toEqual([[], ['java'], ['java', 'node']]);

      stop();
      report.watchServiceAppMapping('a.Api$In', (names) => sentinel.push(names));
      await server.addMappingName(key, 'late');
      await expect.poll(() => sentinel.at(-1)).toContain('late');
      expect(seen).toHaveLength(3);
    });
  });
});

describe.skipIf(lacks(redis))('MetadataReport', () => {
  let server: StoreServer;
  beforeAll(async () => void (server = await startRedis()));
  afterAll(() => server?.stop());
  const definition = (interfaceName: string, more = {}) => ({ interfaceName, application: 'shop', ...more });

  async function awayCenter() {
    const proxy = await startProxy(server.port);
    onTestFinished(() => proxy.stop());
    proxy.refuse();
    return { address: `redis://127.0.0.1:${proxy.port}`, heal: proxy.heal };
  }

  /** The real store, with some of its methods replaced. */
  function wrapped(scheme: string, changes: (store) => object) {
    registerStore(scheme, (address, context) => {
      const store = createStore({ ...address, scheme: 'redis' }, context);
      return Object.assign(store, changes(store));
    });
    return server.address.replace('redis', scheme);
  }

  it('queues writes while the center is away, and stores the latest when it comes', async () => {
    const center = await awayCenter();
    const { report, errors } = openReport(center.address);
    const seen: string[][] = [];
    report.watchServiceAppMapping('a.Queued', (names) => seen.push(names));
    await report.storeProviderMetadata(definition('a.Queued', { codeSource: 'first' }));
    await report.storeProviderMetadata(definition('a.Queued', { codeSource: 'second' }));
    await report.registerServiceAppMapping('a.Queued', 'shop');
    center.heal();
    await report.flush();
    expect([await server.get('a.Queued:::provider:shop'), errors]).toEqual([expect.stringContaining('second'), []]);
    await expect.poll(() => seen.at(-1)).toEqual(['shop']);
  });

  it('rejects an awaited write once its retries are used up, and still stores it later', async () => {
    const center = await awayCenter();
    const { report } = openReport(center.address, { syncReport: true, retryTimes: 2 });
    await expect(report.storeProviderMetadata(definition('a.Late'))).rejects.toMatchObject({
      reason: 'CenterUnreachable',
    });
    center.heal();
    await expect.poll(() => server.get('a.Late:::provider:shop')).toBeDefined();
  });

  it('closes without waiting for retries, and tells of what was lost', async () => {
    const { report, errors } = openReport((await awayCenter()).address);
    await report.storeProviderMetadata(definition('a.Lost'));
    await report.close();
    expect(errors).toMatchObject([{ reason: 'CenterUnreachable', message: expect.stringContaining('a.Lost') }]);
    await expect(report.storeProviderMetadata(definition('a.Lost'))).rejects.toMatchObject({ reason: 'Closed' });
  });

  it('stores what is queued before it closes, and app metadata before its mapping', async () => {
    const events: string[] = [];
    const address = wrapped('logged', (store) => {
      const write = store.write.bind(store);
      return {
        write: (key, ...rest) => (
          events.push(`start ${key}`), write(key, ...rest).finally(() => events.push(`end ${key}`))
        ),
      };
    });
    const { report } = openReport(address);
    await report.publishAppMetadata({ application: 'ordered', revision: 'r', services: [] });
    await report.registerServiceAppMapping('a.Ordered', 'ordered');
    await report.close();
    expect(events).toEqual([
      'start ordered:r',
      'end ordered:r',
      'start dubbo:mapping#a.Ordered',
      'end dubbo:mapping#a.Ordered',
    ]);
    expect(await server.get('dubbo:mapping#a.Ordered')).toBe('ordered');
  });

  it('finds on its cycle a change that was not announced', async () => {
    const address = wrapped('deaf', () => ({ watch: () => () => undefined }));
    const { report } = openReport(address, { syncReport: true, cyclePeriod: '20ms' });
    await report.storeProviderMetadata(definition('a.Cycled'));
    await server.delete('a.Cycled:::provider:shop');
    await expect.poll(() => server.get('a.Cycled:::provider:shop')).toBeDefined();
  });

  it("refuses names that would leave their key, and someone else's value", async () => {
    const { report } = openReport(server.address, { syncReport: true });
    await server.put('billing:config', 'password: hunter2');
    const before = await server.writeCount();
    for (const call of [
      () => report.storeProviderMetadata(definition('../a')),
      () => report.storeConsumerMetadata(definition('a.B', { version: '1:2' })),
      () => report.publishAppMetadata({ application: 'a', revision: '../b', services: [] }),
      () => report.getAppMetadata('a/b', 'c'),
      () => report.registerServiceAppMapping('a.B', 'one,two'),
      () => report.getServiceAppMapping(undefined as never),
    ]) {
      await expect(call()).rejects.toMatchObject({ name: 'InputError' });
    }
    const foreign = { application: 'billing', revision: 'config', services: [] };
    await expect(report.publishAppMetadata(foreign)).rejects.toMatchObject({ reason: 'ForeignRecord' });
    expect(await report.getAppMetadata('billing', 'config')).toBeUndefined();
    expect(await server.writeCount()).toBe(before);
    expect(() => new MetadataReport({ address: server.address, retryPeriod: 'soon' })).toThrow('options.retryPeriod');
  });
});
