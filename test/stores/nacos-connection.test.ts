import { inspect } from 'node:util';
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { type Certificates, makeCertificates, openssl } from '../testbed/certificates.js';
import { behindNacosProxy } from '../testbed/nacos/index.js';
import { lacks } from '../testbed/part.js';
import { freePort } from '../testbed/process.js';
import { startProxy } from '../testbed/proxy.js';
import { follow, openStore } from './contract.js';
import { failure, simulate, TRANSPORTS } from './nacos-support.js';

const KEY = 'mapping/a.Greeter';

describe.each(TRANSPORTS)('over %s', (transport) => {
  const open = (address: string, parameters = {}) => openStore(address, { parameters: { transport, ...parameters } });

  it('logs in once for many calls, and again when its token is revoked', async () => {
    const nacos = await simulate({ login: true });
    const { store } = open(nacos.address);
    const readMany = () => Promise.all(Array.from({ length: 50 }, (_, index) => store.read(`${KEY}${index}`)));
    await readMany();
    expect(nacos.users.logins).toBe(1);
    nacos.users.revokeTokens();
    await readMany();
    expect(nacos.users.logins).toBe(2);
  });

  it('renews its token before it expires', async () => {
    const nacos = await simulate({ login: true, tokenTtlSeconds: 1 });
    // The server goes on taking old tokens, so only the store's own clock can cause another login.
    nacos.users.allows = (token) => token !== undefined;
    const { store } = open(nacos.address);
    await expect.poll(() => store.read(KEY).then(() => nacos.users.logins)).toBeGreaterThan(2);
  });

  it.each([
    { who: 'nobody', credentials: '', says: 'give a username and a password' },
    { who: 'a wrong password', credentials: 'nacos:hunter2@', says: 'check the username and the password' },
    { who: 'an unknown user', credentials: 'stranger:hunter2@', says: 'check the username and the password' },
  ])('is down for $who, and shows no password', async ({ credentials, says }) => {
    const nacos = await simulate({ login: true });
    const { store, reported } = open(`nacos://${credentials}127.0.0.1:${nacos.port}`);
    await expect(store.connect()).rejects.toMatchObject(failure('AuthenticationFailed', says));
    await expect.poll(() => reported.downs[0]).toMatchObject(failure('AuthenticationFailed'));
    expect(inspect(reported.downs)).not.toContain('hunter2');
  });

  it('tells a missing permission from a bad login, without logging in for every call', async () => {
    const nacos = await simulate({ login: true });
    nacos.users.readOnly = true;
    const { store } = open(nacos.address);
    for (let call = 0; call < 10; call++) {
      await expect(store.write(KEY, 'a', undefined)).rejects.toMatchObject(
        failure('AuthenticationFailed', 'permission'),
      );
    }
    expect(nacos.users.logins).toBeLessThan(10);
    expect(await store.read(KEY)).toBeUndefined();
  });

  it('moves to a backup server, and listens there', async () => {
    const nacos = await simulate();
    const [first, backup] = [await behindNacosProxy(nacos), await behindNacosProxy(nacos)];
    onTestFinished(async () => void (await Promise.all([first.stop(), backup.stop()])));
    const { store, reported } = open(`${first.address}?backup=127.0.0.1:${backup.port}`);
    const seen = await follow(store, KEY);
    expect(backup.http.accepted()).toBe(0);
    first.refuse();
    await expect.poll(() => reported.ups).toBe(2);
    await store.read(KEY);
    await nacos.put(KEY, 'shop');
    await expect.poll(() => seen.value).toBe('shop');
    expect(reported.downs).toEqual([]);
  });

  it('finds a server under another context path', async () => {
    const nacos = await simulate({ contextPath: '/config/center' });
    expect(await open(nacos.address).store.write(KEY, 'shop', undefined)).toBe(true);
  });

  describe.skipIf(lacks(openssl))('and TLS', () => {
    let tls: Certificates;
    beforeAll(async () => void (tls = await makeCertificates()));

    it('trusts the given authority, and no server of another authority or name', async () => {
      const nacos = await simulate({ tls, login: true });
      expect(await open(nacos.address).store.write(KEY, 'shop', undefined)).toBe(true);
      expect(await open(nacos.address, { 'tls-server-name': 'localhost' }).store.read(KEY)).toBeDefined();
      // With the version given, gRPC is the first to meet the certificate.
      const distrust = { reason: 'CenterUnreachable', message: expect.stringMatching(/cert|verify/i) };
      for (const wrong of [{ 'tls-ca-file': '' }, { 'tls-server-name': 'other.test' }]) {
        const { store } = open(nacos.address, { ...wrong, 'server-version': '2.5.1' });
        await expect(store.connect()).rejects.toMatchObject(distrust);
      }
    });

    it('presents a client certificate', async () => {
      const { address } = await simulate({ tls, mutualTls: true });
      await expect(open(address).store.connect()).rejects.toMatchObject(failure('CenterUnreachable'));
      const { store } = open(address, { 'tls.crt': tls.client.cert, 'tls.key': tls.client.key });
      expect(await store.write(KEY, 'shop', undefined)).toBe(true);
    });
  });
});

describe('the gRPC port', () => {
  it('can be set apart, is named when it is closed, and is not needed over HTTP', async () => {
    const nacos = await simulate();
    const proxy = await startProxy(nacos.port + 1000);
    onTestFinished(() => proxy.stop());
    const open = (parameters: Record<string, string>) => openStore(nacos.address, { parameters }).store;
    await open({ 'grpc-port': String(proxy.port) }).connect();
    expect(proxy.accepted()).toBe(1);

    const closed = { 'grpc-port': String(await freePort()) };
    await expect(open(closed).connect()).rejects.toMatchObject(failure('CenterUnreachable', 'set grpc-port'));
    expect(await open({ ...closed, transport: 'http' }).write(KEY, 'shop', undefined)).toBe(true);
  });

  it('is the only way into Nacos 3.2', async () => {
    const { address } = await simulate({ version: '3.2.0' });
    expect(await openStore(address).store.write(KEY, 'shop', undefined)).toBe(true);
    const { store } = openStore(address, { parameters: { transport: 'http' } });
    await expect(store.connect()).rejects.toMatchObject(failure('InvalidCenter', 'drop transport=http'));
  });

  it("answers the server's probe, and reconnects on request to its own address only", async () => {
    const [nacos, elsewhere] = [await simulate(), await simulate()];
    const { store, reported } = openStore(nacos.address);
    await store.connect();
    const [connection] = nacos.connections();
    connection.push('ClientDetectionRequest', {});
    await expect.poll(() => nacos.requests.ClientDetectionResponse).toBe(1);
    connection.push('ConnectResetRequest', { serverIp: '127.0.0.1', serverPort: String(elsewhere.port) });
    await expect.poll(() => reported.ups).toBe(2);
    expect(elsewhere.requests).toEqual({});
  });
});
