import { describe, expect, it } from 'vitest';
import { parseAddress } from '../../../src/dubbo/address.js';
import { settingsOf } from '../../../src/stores/redis/settings.js';
import { createStore } from '../../../src/stores/schemes.js';
import { tlsOptionsOf } from '../../../src/stores/tls.js';
import { makeCertificates, openssl } from '../../testbed/certificates.js';
import { lacks } from '../../testbed/part.js';

const invalid = (mend: string) =>
  expect.objectContaining({ reason: 'InvalidCenter', message: expect.stringContaining(mend) });

describe('addresses of ZooKeeper and Redis', () => {
  it.each([
    ['zookeeper://', 'zookeeper://host:2181'],
    ['zookeeper://zk?tls=yes', 'tls must be false or true'],
    ['zookeeper://localhost?timeout=5s', 'milliseconds'],
    ['zookeeper://localhost?group=..', 'group must be'],
    ['zookeeper://localhost?acl=world:anyone:x', 'acl must be'],
    ['zookeeper://localhost?acl=auth::r', 'needs a username'],
    ['zookeeper://localhost?tls-ca-file=ca.pem', 'add tls=true'],
    ['redis://', 'redis://host:6379'],
    ['redis://localhost?database=one', 'database must be'],
    ['redis://localhost?cluster=yes', 'true or false'],
    ['redis://localhost?cluster=true&sentinel-master=m', 'not both'],
    ['redis://localhost?tls-ca-file=ca.pem', 'rediss://'],
    ['redis://secret@localhost', 'redis://:password@host'],
    ['rediss://localhost?tls-ca-file=absent.pem', 'cannot read absent.pem'],
    ['rediss://localhost?ca.crt=text', 'PEM'],
    ['rediss://localhost?tls.key=text', 'both tls.crt and tls.key'],
  ])('refuses %s', (address, mend) => {
    expect(() => createStore(parseAddress(address))).toThrow(invalid(mend));
  });

  it.each([
    ['redis://a?backup=b', ['a:6379']],
    ['redis://a?backup=b:7000&cluster=true', ['a:6379', 'b:7000']],
    ['redis://a?backup=b&sentinel-master=m', ['a:26379', 'b:26379']],
  ])('takes the servers of %s', (address, servers) => {
    expect(settingsOf(parseAddress(address)).servers.map(({ host, port }) => `${host}:${port}`)).toEqual(servers);
  });

  it("never sends the data servers' credentials to a sentinel", () => {
    const { sentinel } = settingsOf(parseAddress('redis://user:secret@a?sentinel-master=m&database=2'));
    expect(sentinel?.login).toMatchObject({ username: undefined, password: undefined, database: 0 });
  });
});

describe.skipIf(lacks(openssl))('TLS settings', () => {
  it("refuses a key that is not the certificate's, without showing it", async () => {
    const { client, server } = await makeCertificates();
    const address = parseAddress('rediss://a', { parameters: { 'tls.crt': client.cert, 'tls.key': server.key } });
    expect(() => tlsOptionsOf(address)).toThrow(/^tls.key must be the unencrypted PEM key that belongs to tls.crt$/);
  });
});
