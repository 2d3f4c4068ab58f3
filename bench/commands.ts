// What a user waits for: whole processes, against kubeconform on the same files.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { API_VERSION } from '../src/api/group.js';
import { formatManifest } from '../src/manifests/format.js';
import { schema } from '../src/tasks/schema.js';
import { builtCommand } from '../test/support/operator-process.js';
import { kubeconform, withSchemasIn } from '../test/testbed/kubeconform.js';
import { scratchFolder } from '../test/testbed/process.js';
import { startRedis } from '../test/testbed/redis.js';
import { duration, ratio, report } from './measure.js';
import { measureProcess, median } from './process.js';
import { definitionSpec } from './workload.js';

/** The memory target is for up to this many files. */
const MEMORY = { files: 10_000, mib: 250 };

function writeDefinitions(folder: string, count: number) {
  mkdirSync(folder);
  for (let index = 0; index < count; index++) {
    const metadata = { name: `service-${index}` };
    const manifest = { apiVersion: API_VERSION, kind: 'ServiceDefinition', metadata, spec: definitionSpec(index) };
    writeFileSync(join(folder, `${metadata.name}.yaml`), formatManifest(manifest));
  }
}

const ours = (...args: string[]) => measureProcess(process.execPath, [builtCommand, ...args]);

export async function commandTimes(size: number) {
  const folder = scratchFolder('commands');
  const [manifests, schemas] = [join(folder, 'manifests'), join(folder, 'schemas')];
  writeDefinitions(manifests, size);
  schema({ outputDir: schemas });
  const [peerPath, store] = await Promise.all([kubeconform.install(), startRedis()]);
  const center = ['--address', store.address];
  const runs = size > MEMORY.files ? 1 : 3;

  const peer = await median(runs, () => measureProcess(peerPath, [...withSchemasIn(schemas), manifests]));
  report('kubeconform', `${duration(peer.ms)}, ${peer.peakMib.toFixed(0)} MiB`, 'the peer', true);
  const rows = [
    ['validate', 1.5, () => ours('validate', '-f', manifests)],
    ['apply, to an empty Redis', 2, () => store.call('FLUSHALL').then(() => ours('apply', '-f', manifests, ...center))],
    ['diff, on Redis', 2, () => ours('diff', '-f', manifests, ...center)],
    ['import, from Redis', 2, () => ours('import', ...center)],
    ['import -o json, from Redis', 2, () => ours('import', '-o', 'json', ...center)],
  ] as const;
  for (const [name, most, take] of rows) {
    const { ms, peakMib } = await median(runs, take);
    const isMet = ms <= most * peer.ms && (size > MEMORY.files || peakMib < MEMORY.mib);
    const result = `${duration(ms)}: ${ratio(ms, peer.ms)}; ${peakMib.toFixed(0)} MiB`;
    report(
      `The whole ${name}`,
      result,
      `at most ${most}x${size > MEMORY.files ? '' : `, under ${MEMORY.mib} MiB`}`,
      isMet,
    );
  }

  const bare = await median(21, () => measureProcess(process.execPath, ['-e', '0']));
  const one = await median(21, () => ours('validate', '-f', join(manifests, 'service-0.yaml')));
  const result = `${duration(one.ms)} against ${duration(bare.ms)}: ${ratio(one.ms, bare.ms)}`;
  report('validate of one file, against a bare node', result, 'at most 2x', one.ms <= 2 * bare.ms);
  await store.stop();
  rmSync(folder, { recursive: true });
}
