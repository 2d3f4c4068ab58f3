import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { displayAddress, parseAddress, rootOf } from '../../src/dubbo/address.js';
import { InputError } from '../../src/support/errors.js';
import { holds } from '../support/properties.js';

describe('an address', () => {
  it.each([
    [
      'zookeeper://a:2181?backup=b:2182,c',
      { endpoints: [{ host: 'a', port: 2181 }, { host: 'b', port: 2182 }, { host: 'c' }] },
    ],
    [
      'zookeeper://a:1,b:2',
      {
        endpoints: [
          { host: 'a', port: 1 },
          { host: 'b', port: 2 },
        ],
      },
    ],
    [
      'redis://:p%40ss@h:6379/3?database=2;cluster=true',
      { password: 'p%40ss', path: '/3', parameters: { database: '2', cluster: 'true' } },
    ],
    ['redis://u:a:b@c/d@h:1', { username: 'u', password: 'a:b@c/d', endpoints: [{ host: 'h', port: 1 }] }],
    [
      'NACOS://h:8848/?username=u&password=a@b=c',
      { scheme: 'nacos', path: '', username: 'u', password: 'a@b=c', parameters: {} },
    ],
    ['redis://[::1]:6379', { endpoints: [{ host: '::1', port: 6379 }] }],
    ['file:///var/dubbo', { endpoints: [], path: '/var/dubbo' }],
  ])('%s is read as Dubbo reads it', (text, expected) => {
    expect(parseAddress(text)).toMatchObject(expected);
  });

  it('keeps its own credentials, and yields its group and parameters, to the options beside it', () => {
    const options = { username: 'x', password: 'y', group: 'outer', parameters: { database: '1' } };
    const address = parseAddress('redis://u:p@h?group=inner&database=0', options);
    expect([address.username, address.password, rootOf(address), address.parameters.database]).toEqual([
      'u',
      'p',
      'outer',
      '1',
    ]);
    expect(rootOf(parseAddress('redis://h'))).toBe('dubbo');
  });

  it.each([
    ['h:2181', 'no scheme'],
    ['redis://h:70000', 'port from 1 to 65535'],
    ['redis://u:hunter2', 'host or host:port'],
    ['redis://u:12?hunter2@h:1', 'cannot hold "?"'],
    [`redis://${'h'.repeat(5000)}`, 'over 4096'],
  ])('%.30s is refused without being quoted', (text, cause) => {
    expect(() => parseAddress(text)).toThrow(cause);
    expect(() => parseAddress(text)).not.toThrow('hunter2');
  });

  it('never shows a password, and reads back from what it shows', () => {
    const password = fc.string().map((text) => `${text.replaceAll('?', '')}hunter2`);
    const hosts = fc.array(fc.tuple(fc.domain(), fc.integer({ min: 1, max: 65_535 })), { minLength: 1, maxLength: 3 });
    holds(
      fc.property(password, hosts, (secret, servers) => {
        const address = parseAddress(
          `redis://u:${secret}@${servers.map((server) => server.join(':'))}?a=1&sentinel-password=hunter2`,
        );
        expect(address.password).toBe(secret);
        expect(displayAddress(address)).not.toContain('hunter2');
        expect(parseAddress(displayAddress(address))).toEqual({
          scheme: 'redis',
          endpoints: address.endpoints,
          path: '',
          parameters: { a: '1' },
        });
      }),
    );
  });

  it('is either read or refused as input, whatever the text', () => {
    const text = fc.string({ unit: fc.constantFrom(...'ab:/@?&;=,[]1 %\n') }).map((rest) => `redis://${rest}`);
    holds(
      fc.property(text, (candidate) => {
        try {
          return parseAddress(candidate).endpoints.every(({ host }) => !/[\s/@?,]/.test(host));
        } catch (error) {
          return error instanceof InputError;
        }
      }),
    );
  });
});
