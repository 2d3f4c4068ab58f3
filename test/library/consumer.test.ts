import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { fileStorePlugin, folderWith } from '../support/command.js';
import { run } from '../testbed/process.js';

const inCheckout = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const tsc = (cwd: string, args: string[]) =>
  run(process.execPath, [inCheckout('node_modules/typescript/bin/tsc'), ...args], { cwd });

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

it('a strict TypeScript program outside the checkout compiles against the package, runs and ends by itself', async () => {
  const compilerOptions = {
    module: 'nodenext',
    target: 'es2022',
    strict: true,
    exactOptionalPropertyTypes: true,
    types: ['node'],
  };
  const project = folderWith({
    'main.mts': PROGRAM,
    'tsconfig.json': JSON.stringify({ compilerOptions, files: ['main.mts'] }),
  });
  const installed = join(project, 'node_modules/dubbo-metadata-operator');
  cpSync(inCheckout('dist'), join(installed, 'dist'), { recursive: true });
  cpSync(inCheckout('package.json'), join(installed, 'package.json'));
  mkdirSync(join(project, 'node_modules/@types'));
  symlinkSync(inCheckout('node_modules/@types/node'), join(project, 'node_modules/@types/node'));
  for (const name of Object.keys(manifest.dependencies)) {
    mkdirSync(dirname(join(project, 'node_modules', name)), { recursive: true });
    symlinkSync(inCheckout(`node_modules/${name}`), join(project, 'node_modules', name));
  }
  const emit = ['--noEmit', 'false', '--declaration', '--emitDeclarationOnly', '--noCheck', '--rootDir', 'src'];
  await tsc(inCheckout('.'), [...emit, '--outDir', join(installed, 'dist/types')]);

  await tsc(project, []);
  expect(await run(process.execPath, ['main.mjs', fileStorePlugin, `file://${project}/center`], { cwd: project })).toBe(
    'true\n0\n',
  );
});
