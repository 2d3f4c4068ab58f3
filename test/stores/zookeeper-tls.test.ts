import { writeFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { parseAddress } from '../../src/dubbo/address.js';
import { createRegistry } from '../../src/stores/registries.js';
import { type Certificates, makeCertificates, openssl } from '../testbed/certificates.js';
import { lacks } from '../testbed/part.js';
import { freePort } from '../testbed/process.js';
import { startProxy } from '../testbed/proxy.js';
import { startZooKeeper, type ZooKeeperServer, zookeeper } from '../testbed/zookeeper.js';
import { follow, freshRecords, openStore } from './contract.js';

/** A fresh JVM's first handshake takes seconds on a busy machine. */
const PATIENT = 'timeout=30000';

describe.skipIf(lacks(zookeeper, openssl))("ZooKeeper's secure port", () => {
  let server: ZooKeeperServer;
  let tls: Certificates;
  let securePort: number;

  beforeAll(async () => {
    [tls, securePort] = [await makeCertificates(), await freePort()];
    const keyStore = `${tls.server.keyFile}.pem`;
    writeFileSync(keyStore, tls.server.key + tls.server.cert);
    const config = [
      `secureClientPort=${securePort}`,
      'secureClientPortAddress=127.0.0.1',
      'serverCnxnFactory=org.apache.zookeeper.server.NettyServerCnxnFactory',
      `ssl.keyStore.location=${keyStore}`,
      `ssl.trustStore.location=${tls.ca.certFile}`,
      'ssl.trustStore.type=PEM',
    ];
    server = await startZooKeeper({ config });
  });
  afterAll(() => server?.stop());

  const secured = () => ({ tls: 'true', 'ca.crt': tls.ca.cert, 'tls.crt': tls.client.cert, 'tls.key': tls.client.key });
  const open = (parameters: Record<string, string>, endpoint = `127.0.0.1:${securePort}`) =>
    openStore(`zookeeper://${endpoint}?${PATIENT}`, { parameters }).store;

  async function expectWorking(store: ReturnType<typeof open>) {
    const key = store.keyOf(freshRecords().app);
    const seen = await follow(store, key);
    expect(await store.write(key, 'x'.repeat(500_000), undefined)).toBe(true);
    expect(await server.get(key)).toHaveLength(500_000);
    await server.put(key, 'theirs');
    await expect.poll(() => seen.value).toBe('theirs');
  }

  it('serves the center, with the authority as text or as a file', async () => {
    await expectWorking(open(secured()));
    await expectWorking(open({ ...secured(), 'ca.crt': '', 'tls-ca-file': tls.ca.certFile }));
  });

  it('serves the registry', async () => {
    await server.put('/services/shop/10.0.0.1:20880', JSON.stringify({ address: '10.0.0.1', port: 20880 }));
    const registry = createRegistry([
      parseAddress(`zookeeper://127.0.0.1:${securePort}?${PATIENT}`, { parameters: secured() }),
    ])!;
    onTestFinished(() => registry.close());
    expect(await registry.instances('shop')).toMatchObject([{ address: '10.0.0.1:20880' }]);
  });

  it('is reached at an IPv6 address, as the plain port is', async () => {
    const [plain, secure] = await Promise.all(
      [server.port, securePort].map((port) => startProxy(port, { host: '::1' })),
    );
    onTestFinished(async () => void (await Promise.all([plain.stop(), secure.stop()])));
    await expectWorking(open({}, `[::1]:${plain.port}`));
    await expectWorking(open({ ...secured(), 'tls-server-name': 'localhost' }, `[::1]:${secure.port}`));
  });

  it('is not trusted under another authority or name', async () => {
    for (const wrong of [{ 'ca.crt': '' }, { 'tls-server-name': 'elsewhere' }]) {
      await expect(open({ ...secured(), ...wrong }).connect()).rejects.toMatchObject({
        reason: 'AuthenticationFailed',
        message: expect.stringContaining('check ca.crt'),
      });
    }
  });

  it('says what is missing: a client certificate, tls=true, or the right port', async () => {
    await expect(open({ tls: 'true', 'ca.crt': tls.ca.cert }).connect()).rejects.toThrow('tls.crt');
    await expect(open({}).connect()).rejects.toThrow('needs tls=true');
    await expect(open(secured(), `127.0.0.1:${server.port}`).connect()).rejects.toThrow('its secure port');
  });
});
