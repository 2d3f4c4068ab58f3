import { cpSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, inject, it, onTestFinished } from 'vitest';
import { inCheckout, objectsIn } from '../install/helm.js';
import { createScenario, keyOf } from '../support/scenario.js';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { lacks } from '../testbed/part.js';
import { run, scratchFolder } from '../testbed/process.js';
import { type RedisServer, redis, startRedis } from '../testbed/redis.js';

const NOT_NEEDED = ['.git', 'coverage', 'dist', 'node_modules', 'test'];
// In the environment, so that they also reach the npm that prepares a git dependency.
const env = { npm_config_prefer_offline: 'true', npm_config_audit: 'false', npm_config_fund: 'false' };

/** Packing rebuilds dist/, which other tests are running, so it is done in a copy. */
function copyOfCheckout() {
  const folder = scratchFolder('source');
  for (const name of readdirSync(inCheckout('')).filter((name) => !NOT_NEEDED.includes(name)))
    cpSync(inCheckout(name), join(folder, name), { recursive: true });
  return folder;
}

async function tarball() {
  const cwd = copyOfCheckout();
  symlinkSync(inCheckout('node_modules'), join(cwd, 'node_modules'));
  const destination = scratchFolder('tarball');
  await run('npm', ['pack', `--pack-destination=${destination}`], { cwd, env });
  return join(destination, readdirSync(destination)[0]);
}

async function gitUrl() {
  const cwd = copyOfCheckout();
  const ownRepository = { GIT_DIR: undefined, GIT_INDEX_FILE: undefined, GIT_CONFIG_GLOBAL: '/dev/null' };
  const git = (...args: string[]) => run('git', args, { cwd, env: ownRepository });
  await git('init');
  await git('add', '.');
  await git('-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '--message=Snapshot');
  return `git+${pathToFileURL(cwd)}`;
}

describe.skipIf(lacks(...controlPlaneParts, redis))('the npm package', () => {
  let store: RedisServer;
  beforeAll(async () => void (store = await startRedis()));
  afterAll(() => store?.stop());

  it.each([
    ['tarball', tarball],
    ['git', gitUrl],
  ])('installs from %s outside the checkout, and syncs a resource', { timeout: 600_000 }, async (source, prepare) => {
    const project = scratchFolder('project');
    writeFileSync(join(project, 'package.json'), '{}');
    await run('npm', ['install', await prepare()], { cwd: project, env });
    const command = join(project, 'node_modules/.bin/dubbo-metadata');
    expect(objectsIn(await run(command, ['crds']))).toHaveLength(4);
    expect(readdirSync(join(project, 'node_modules/dubbo-metadata-operator'), { recursive: true })).toEqual(
      expect.arrayContaining(['dist/THIRD-PARTY-NOTICES.txt', 'dist/types/index.d.ts', 'crds/appmetadatas.yaml']),
    );

    const scenario = await createScenario(inject('cluster'));
    onTestFinished(scenario.stop);
    await scenario.center(store.address, { default: true });
    await scenario.startOperator({ command });
    expect(await store.get(await keyOf(await scenario.mapping(`${source}.Api`, ['shop'])))).toBe('shop');
  });
});
