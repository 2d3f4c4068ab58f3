import { readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, inject, it } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { buildImageFiles } from '../install/dockerfile.js';
import { createScenario, keyOf, type Scenario } from '../support/scenario.js';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { imageNode, imageNodeVersion } from '../testbed/image-node.js';
import { startNacosSimulator, withParameters } from '../testbed/nacos/index.js';
import { lacks } from '../testbed/part.js';
import { run, scratchFolder } from '../testbed/process.js';
import { redis, startRedis } from '../testbed/redis.js';
import type { StoreServer } from '../testbed/store-server.js';
import { startZooKeeper, zookeeper } from '../testbed/zookeeper.js';

describe.skipIf(lacks(...controlPlaneParts, imageNode, redis, zookeeper))("the image's files", () => {
  let node: string;
  let image: Awaited<ReturnType<typeof buildImageFiles>>;
  let scenario: Scenario;
  let stores: StoreServer[] = [];

  beforeAll(async () => {
    node = await imageNode.install();
    [image, scenario] = await Promise.all([buildImageFiles(node), createScenario(inject('cluster'))]);
  });
  afterAll(() => Promise.all([scenario, ...stores].map((running) => running?.stop())));

  it('are the bundle and its licences, for a user that is not root', () => {
    const files = ['LICENSE', 'THIRD-PARTY-NOTICES.txt', 'chunks', 'cli.js', 'index.js', 'package.json'];
    expect(readdirSync(image.folder).sort()).toEqual(files);
    expect(image.user).toMatch(/^[1-9]\d*:[1-9]\d*$/);
  });

  it('are labelled with the version of the package', () => {
    expect(image.labels).toContain(`org.opencontainers.image.version="${manifest.version}"`);
  });

  it('credit every package whose code they hold', () => {
    const read = (file: string) => readFileSync(join(image.folder, file), 'utf8');
    // esbuild heads each module with its path.
    const code = ['cli.js', ...readdirSync(join(image.folder, 'chunks')).map((file) => `chunks/${file}`)].map(read);
    const bundled = [...code.join('').matchAll(/^\/\/ \S*node_modules\/((?:@[^/]+\/)?[^/]+)\//gm)].map(
      ([, name]) => name,
    );
    const credited = [...read('THIRD-PARTY-NOTICES.txt').matchAll(/^={80}\n(\S+) /gm)].map(([, name]) => name);
    expect(bundled).toContain('ioredis');
    expect(credited).toEqual(expect.arrayContaining([...new Set(bundled)]));
  });

  it("run on the Dockerfile's Node, with a heap of three quarters of the memory", async () => {
    const facts = `JSON.stringify({
      version: process.versions.node,
      lts: process.release.lts,
      share: v8.getHeapStatistics().heap_size_limit / Math.min(os.totalmem(), process.constrainedMemory() || Infinity),
    })`;
    const { version, lts, share } = JSON.parse(await run(node, [...image.entrypoint.slice(1, -1), '--print', facts]));
    expect([version, lts]).toEqual([imageNodeVersion, expect.any(String)]);
    // The young generation comes on top.
    expect(share).toBeGreaterThan(0.74);
    expect(share).toBeLessThan(0.9);
  });

  it('load a plug-in and sync to every store, alone, unable to write a file, and logging only JSON', async () => {
    stores = await Promise.all([startRedis(), startZooKeeper(), startNacosSimulator()]);
    const plugin = join(realpathSync(scratchFolder('plugin')), 'plugin.mjs');
    const report = 'console.log(JSON.stringify(`registerStore is a ${typeof library.registerStore}`))';
    writeFileSync(plugin, `export default (library) => ${report};`);
    const { kubeconfig, caFile } = inject('cluster');
    // File modes would not stop root. Node's permission model stops anyone, and hides every other file too.
    const readable = [image.folder, realpathSync(image.folder), dirname(plugin), kubeconfig, caFile, '/proc/self'];
    const operator = await scenario.startOperator({
      node,
      nodeOptions: [
        ...image.entrypoint.slice(1, -1),
        '--permission',
        ...readable.map((path) => `--allow-fs-read=${path}`),
      ],
      command: join(image.root, image.entrypoint.at(-1)!),
      args: [`--plugin=${plugin}`],
    });
    expect(operator.output()).toContain('registerStore is a function');

    const overHttp = { ...stores[2], address: withParameters(stores[2].address, 'transport=http') };
    for (const [index, store] of [...stores, overHttp].entries()) {
      const center = await scenario.center(store.address);
      const mapping = await scenario.mapping(`image.Api${index}`, ['shop'], { centers: [center.name] });
      expect(await store.get(await keyOf(mapping))).toBe('shop');
    }
    expect(await operator.metric('dubbo_metadata_center_up')).toBe(4);
    expect(await operator.stop('SIGTERM')).toBe(0);
    expect(operator.output()).not.toMatch(/ERR_ACCESS_DENIED|has been restricted/);
    for (const line of operator.output().trim().split('\n')) expect(() => JSON.parse(line), line).not.toThrow();
  });
});
