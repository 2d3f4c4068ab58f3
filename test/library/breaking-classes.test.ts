import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { breaking, generate } from '../../src/index.js';
import { breakingCases } from '../breaking/oracle.js';
import { folderWith } from '../support/command.js';
import { listOf } from '../support/shop-definition.js';
import { dubboReleases } from '../testbed/dubbo.js';
import { lacks } from '../testbed/part.js';
import { scratchFolder } from '../testbed/process.js';

describe.skipIf(lacks(breakingCases))('breaking on classes', () => {
  let [before, after, classpath] = ['', '', ['']];
  const interfaces = ['*Shapes$Api'];
  beforeAll(async () => {
    ({ before, after } = await breakingCases.install());
    classpath = (await dubboReleases['3.3.7'].install())
      .split(':')
      .map((entry) => entry.replace('*', 'dubbo-3.3.7.jar'));
  });

  async function manifestsOf(interfaces: string[], edit = (text: string) => text) {
    const { manifests } = await generate({ sources: [before], application: 'shop', interfaces, classpath });
    return folderWith({ 'all.json': edit(listOf(...manifests.map(({ manifest }) => manifest))) });
  }

  it('follows type arguments, inherited variables and streams, but not an argument that no field holds', async () => {
    const { findings } = await breaking({ sources: [after], against: [before], interfaces });
    const methods = [
      'bounded',
      'collection',
      'future',
      'inherited',
      'optional',
      'subclass',
      'upload',
      'watch',
      'wildcard',
    ];
    expect(findings).toMatchObject([{ level: 'error', element: 'com.example.shapes.Shapes.Item.count', methods }]);
  });

  it('takes what is written to a given observer for a response, and the rest of a stream for a request', async () => {
    const { findings } = await breaking({ sources: [before], against: [after], interfaces, serialization: 'hessian2' });
    expect(findings[0].effects.map(({ direction, outcome }) => `${direction} ${outcome}`)).toEqual([
      'request silent',
      'response works',
    ]);
  });

  it('finds nothing between classes and their own definitions', async () => {
    const all = [...interfaces, '*.Service'];
    const report = await breaking({ sources: [before], against: [await manifestsOf(all)], interfaces: all, classpath });
    expect(report).toMatchObject({ findings: [], byDefinition: true });
    expect(report.services.length).toBeGreaterThan(90);
  });

  it("does not take an enum's own text in a live definition for other constants", async () => {
    const against = [await manifestsOf(interfaces, (text) => text.replace('["S","L"]', '["size 0","size 1"]'))];
    const { findings, unseen } = await breaking({ sources: [before], against, interfaces, classpath });
    expect(findings).toEqual([]);
    expect(unseen).toContainEqual(
      expect.objectContaining({ methods: ['size'], reason: expect.stringContaining('toString') }),
    );
  });

  it('lists a class that is not on the class path, and fails without a supertype', async () => {
    const partial = scratchFolder('classes');
    const remove = (name: string) => rmSync(join(partial, `com/example/shapes/Shapes$${name}.class`));
    const compare = () => breaking({ sources: [partial], against: [before], interfaces });
    cpSync(join(after, 'com/example/shapes'), join(partial, 'com/example/shapes'), { recursive: true });
    remove('Item');
    const { findings, unseen } = await compare();
    expect(findings).toEqual([]);
    expect(unseen.map(({ reason }) => reason)).toContain(
      'the class com.example.shapes.Shapes.Item is not on the class path',
    );
    remove('Store');
    await expect(compare()).rejects.toThrow('the class com.example.shapes.Shapes$Store is missing');
  });
});
