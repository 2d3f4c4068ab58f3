import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { centers } from '../support/centers.js';
import { dubboMetadata, folderWith, manifest } from '../support/command.js';
import { lacks } from '../testbed/part.js';
import { freePort } from '../testbed/process.js';
import { redis, startRedis } from '../testbed/redis.js';
import type { StoreServer } from '../testbed/store-server.js';

const resolve = (properties: string, ...more: string[]) =>
  dubboMetadata(['resolve', '--config', 'dubbo.properties', '-o', 'json', ...more], {
    cwd: folderWith({ 'dubbo.properties': properties }),
  });

describe.for(centers.filter(({ scheme }) => scheme !== 'redis'))(
  'a config center on $scheme',
  ({ scheme, parts, start }) => {
    describe.skipIf(lacks(...parts))('holds dubbo.properties', () => {
      let server: StoreServer;
      const keyOf = (group: string) =>
        scheme === 'nacos' ? `${group}/dubbo.properties` : `/dubbo/config/${group}/dubbo.properties`;
      beforeAll(async () => {
        server = await start();
        await server.put(
          keyOf('dubbo'),
          'dubbo.metadata-report.address=redis://global.test:6379\ndubbo.metadata-report.group=all',
        );
        await server.put(keyOf('shop'), 'dubbo.metadata-report.address=redis://shop.test:6379');
      });
      afterAll(() => server?.stop());

      it("which beats the files, and the application's own beats the global one", async () => {
        const local = `dubbo.config-center.address=${server.address}\ndubbo.metadata-report.address=redis://local.test:6379\n`;
        expect((await resolve(local)).json()).toMatchObject({
          address: 'redis://global.test:6379?group=all',
          reason: expect.stringContaining(`${keyOf('dubbo')} of the config center ${scheme}://`),
        });
        expect((await resolve(`${local}dubbo.application.name=shop`)).json().address).toBe(
          'redis://shop.test:6379?group=all',
        );
        expect((await resolve(local, '--skip-config-center')).json().address).toBe('redis://local.test:6379');
      });

      it('also when it is only the registry', async () => {
        const local = `dubbo.registry.address=${server.address}\n`;
        expect((await resolve(local)).json().address).toBe('redis://global.test:6379?group=all');
        expect((await resolve(`${local}dubbo.registry.use-as-config-center=false`)).json().reason).toContain(
          'registry doubles',
        );
      });
    });
  },
);

it('a config center that cannot be read stops the command, unless check is false', async () => {
  const local = `dubbo.config-center.address=zookeeper://127.0.0.1:${await freePort()}?timeout=1000
    dubbo.metadata-report.address=redis://local.test:6379\n`;
  expect(await resolve(local)).toMatchObject({ status: 2, stderr: expect.stringContaining('--skip-config-center') });
  expect((await resolve(`${local}dubbo.config-center.check=false`)).json()).toMatchObject({
    address: 'redis://local.test:6379',
    notes: [expect.stringContaining('cannot read the config center')],
  });
});

it.skipIf(lacks(redis))(
  '--config reaches a Redis as a Spring application does, and shows no password',
  async ({ onTestFinished }) => {
    const server = await startRedis({ password: 'p@ss?w:rd' });
    onTestFinished(() => server.stop());
    const cwd = folderWith({
      'application.yml': `dubbo.metadata-report:
      address: redis://127.0.0.1:\${redis.port}
      group: SHOP
      username: dubbo
      password: \${redis.password}
      parameters: {timeout: 10s}`,
    });
    const input = [manifest('ServiceNameMapping', 'a', { interfaceName: 'a.B', applicationNames: ['shop'] })];
    const args = ['apply', '-f', '-', '--config', 'application.yml', '--set', `redis.port=${server.port}`];
    const { status, stdout, stderr } = await dubboMetadata(args, { cwd, input, env: { REDIS_PASSWORD: 'p@ss?w:rd' } });
    expect([status, stderr]).toEqual([
      0,
      expect.stringContaining('set by dubbo.metadata-report.address in application.yml'),
    ]);
    expect(stdout + stderr).not.toContain('p@ss');
    expect(await server.withClient((client) => client.hget('SHOP:mapping', 'a.B'))).toBe('shop');
  },
);
