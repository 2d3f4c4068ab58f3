import { describe, expect, it } from 'vitest';
import { parseAddress } from '../../src/dubbo/address.js';
import { settingsOf } from '../../src/stores/nacos/settings.js';
import { casFault, parseVersion } from '../../src/stores/nacos/version.js';
import { createStore } from '../../src/stores/schemes.js';

describe('a Nacos address', () => {
  it.each([
    [
      'h',
      { servers: [{ host: 'h', port: 8848, grpcPort: 9848 }], transport: 'grpc', contextPath: '/nacos', tenant: '' },
    ],
    ['h:80?backup=i:81', { servers: [{ grpcPort: 1080 }, { grpcPort: 1081 }] }],
    ['h:80?backup=i:81&grpc-port=9', { servers: [{ grpcPort: 9 }, { grpcPort: 9 }] }],
    ['h:65000?transport=http', { transport: 'http' }],
    ['h?contextPath=/', { contextPath: '' }],
    ['h?contextPath=a/b/', { contextPath: '/a/b' }],
    ['h?namespace=public', { tenant: '' }],
    ['h?namespace=public&literal-namespace=true', { tenant: 'public' }],
    ['?endpoint=e', { addressServer: { host: 'e', port: 8080, path: '/nacos/serverlist', query: {} } }],
    ['h?endpoint=e:81&contextPath=a&clusterName=b', { addressServer: { port: 81, path: '/a/serverlist' } }],
    ['h?endpoint=e&clusterName=b&isAdaptClusterNameUsage=true', { addressServer: { path: '/nacos/b' } }],
    ['h?server-version=3.2.0-BETA', { version: [3, 2, 0] }],
    ['h?username=u&password=p&nacos.retry=3', { credentials: { username: 'u', password: 'p' } }],
  ])('reads %s', (text, settings) => {
    expect(settingsOf(parseAddress(`nacos://${text}`))).toMatchObject(settings);
  });

  it.each([
    ['', 'names no server'],
    ['h:65000', 'set grpc-port'],
    ['h?grpc-port=x', 'set grpc-port'],
    ['h?transport=tcp', 'transport must be grpc or http'],
    ['h?tls=yes', 'tls must be false or true'],
    ['h?tls-server-name=n', 'add tls=true'],
    ['h?mapping-writes=blind', 'mapping-writes must be cas or verify'],
    ['h?namespace=my space', 'the id of a namespace'],
    ['h?contextPath=/a/../b', 'contextPath must be'],
    ['h?server-version=2', 'three numbers'],
    ['user@h', 'both a username and a password'],
    ['h?accessKey=k', 'both accessKey and secretKey'],
    ['h?accessKey=k k&secretKey=s', 'ASCII text'],
    ['h?endpoint=http://e/x', 'endpoint must be the host'],
    ['h?endpoint=e&endpointPort=0', 'set endpointPort'],
    ['h?endpoint=e&endpointClusterName=../x', 'endpointClusterName must be'],
    ['h?group=mapping', 'keeps mappings in that group'],
    ['h?group=a b', 'cannot be a Nacos group'],
  ])('refuses %s', (text, says) => {
    const refusal = expect.objectContaining({ reason: 'InvalidCenter', message: expect.stringContaining(says) });
    expect(() => createStore(parseAddress(`nacos://${text}`))).toThrow(refusal);
  });
});

it.each([
  ['unknown', false, false],
  ['1.4.8', false, false],
  ['2.0.0', true, false],
  ['2.3.1', true, false],
  ['2.3.2', true, true],
  ['2.10.0', true, true],
  ['3.0.1.1', true, true],
])('compare-and-set on version %s is trusted over gRPC: %s, over HTTP: %s', (text, grpc, http) => {
  const version = parseVersion(text);
  expect({ grpc: !casFault(version, 'grpc'), http: !casFault(version, 'http') }).toEqual({ grpc, http });
});
