import { cpSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, it } from 'vitest';
import { inCheckout, objectsIn } from '../install/helm.js';
import { fileStorePlugin, folderWith } from '../support/command.js';
import { ownRedis, ownScenario } from '../support/operator-suite.js';
import { keyOf } from '../support/scenario.js';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { lacks } from '../testbed/part.js';
import { run, scratchFolder } from '../testbed/process.js';
import { redis } from '../testbed/redis.js';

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

const PROGRAM = `
import * as library from 'dubbo-metadata-operator';
import { MetadataReport, type MetadataInfo, type StoreFactory } from 'dubbo-metadata-operator';

const [plugin = '', address = ''] = process.argv.slice(2);
(await import(plugin)).default(library);
export const alias: StoreFactory = (address, context) => library.createStore(address, context);

const report = new MetadataReport({ address });
const services = [{ name: 'a.B', protocol: 'tri', port: 50051 }];
const revision: string = await report.publishAppMetadata({ application: 'shop', services });
await report.flush();
const info: MetadataInfo | undefined = await report.getAppMetadata('shop', revision);
console.log(info?.revision === library.computeRevision('shop', services));
// @ts-expect-error The types are real, so a definition needs its application.
await report.storeProviderMetadata({ interfaceName: 'a.B' }).catch(() => undefined);
await report.close();
const { findings }: library.DoctorReport = await library.doctor({ center: address });
console.log(findings.length);
`;

// One project outside the checkout. Its dependencies are installed once, and each source then replaces the package.
describe.skipIf(lacks(...controlPlaneParts, redis))('the npm package', { timeout: 600_000 }, () => {
  const compilerOptions = {
    module: 'nodenext',
    target: 'es2022',
    strict: true,
    exactOptionalPropertyTypes: true,
    typeRoots: [inCheckout('node_modules/@types')],
    types: ['node'],
  };
  const project = folderWith({
    'package.json': '{}',
    'main.mts': PROGRAM,
    'tsconfig.json': JSON.stringify({ compilerOptions, files: ['main.mts'] }),
  });
  const installed = join(project, 'node_modules/dubbo-metadata-operator');

  it.each([
    ['git', gitUrl],
    ['tarball', tarball],
  ])('installs from %s, and syncs a resource', async (source, prepare) => {
    rmSync(join(installed, 'dist'), { recursive: true, force: true });
    await run('npm', ['install', await prepare()], { cwd: project, env });
    const command = join(project, 'node_modules/.bin/dubbo-metadata');
    expect(objectsIn(await run(command, ['crds']))).toHaveLength(4);
    expect(readdirSync(installed, { recursive: true })).toEqual(
      expect.arrayContaining(['dist/THIRD-PARTY-NOTICES.txt', 'dist/types/index.d.ts', 'crds/appmetadatas.yaml']),
    );

    const [scenario, store] = await Promise.all([ownScenario(), ownRedis()]);
    await scenario.center(store.address, { default: true });
    await scenario.startOperator({ command });
    expect(await store.get(await keyOf(await scenario.mapping(`${source}.Api`, ['shop'])))).toBe('shop');
  });

  it('has types that a strict TypeScript program compiles against, which then runs and ends by itself', async () => {
    const node = (...args: string[]) => run(process.execPath, args, { cwd: project });
    await node(inCheckout('node_modules/typescript/bin/tsc'));
    expect(await node('main.mjs', fileStorePlugin, `file://${project}/center`)).toBe('true\n0\n');
  });
});
