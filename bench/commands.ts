// What a user waits for: whole processes, against kubeconform on the same files.
import { rmSync } from 'node:fs';
import { schema } from '../src/tasks/schema.js';
import { builtCommand, withoutExtraCertificates } from '../test/support/operator-process.js';
import { kubeconform, withSchemasIn } from '../test/testbed/kubeconform.js';
import { scratchFolder } from '../test/testbed/process.js';
import { startRedis } from '../test/testbed/redis.js';
import { duration, ratio, report } from './measure.js';
import { inTurns, measureCommand, measureProcess } from './process.js';
import { writeDefinitions } from './workload.js';

/** The targets are for up to this many files. Past it, time and memory may grow as the input does. */
const TARGET_FILES = 10_000;
const MAX_MIB = 250;

let atTargetSize: Awaited<ReturnType<typeof inTurns>> | undefined;

export async function commandTimes(size: number) {
  const [manifests, schemas] = [writeDefinitions(size), scratchFolder('schemas')];
  schema({ outputDir: schemas });
  const [peerPath, store] = await Promise.all([kubeconform.install(), startRedis()]);
  const onRedis = (...args: string[]) => measureCommand(...args, '--address', store.address);

  const rows = [
    ['validate', 1.5, () => measureCommand('validate', '-f', manifests)],
    ['apply, to an empty Redis', 2, () => store.call('FLUSHALL').then(() => onRedis('apply', '-f', manifests))],
    ['diff, on Redis', 2, () => onRedis('diff', '-f', manifests)],
    ['import, from Redis', 2, () => onRedis('import')],
    ['import -o json, from Redis', 2, () => onRedis('import', '-o', 'json')],
  ] as const;
  const [peer, ...ours] = await inTurns(size <= 1000 ? 11 : size <= TARGET_FILES ? 5 : 1, [
    () => measureProcess(peerPath, [...withSchemasIn(schemas), manifests]),
    ...rows.map(([, , take]) => take),
  ]);
  if (size === TARGET_FILES) atTargetSize = ours;

  report('kubeconform', `${duration(peer.ms)}, ${peer.peakMib.toFixed(0)} MiB`);
  for (const [index, [name, most]] of rows.entries()) {
    const { ms, peakMib } = ours[index];
    const row = [`The whole ${name}`, `${duration(ms)}: ${ratio(ms, peer.ms)}; ${peakMib.toFixed(0)} MiB`] as const;
    const [base, growth] = [atTargetSize?.[index], size / TARGET_FILES];
    if (size <= TARGET_FILES)
      report(...row, `at most ${most}x, under ${MAX_MIB} MiB`, ms <= most * peer.ms && peakMib < MAX_MIB);
    else if (base)
      report(
        ...row,
        `at most ${growth}x both figures at ${TARGET_FILES}`,
        ms <= growth * base.ms && peakMib <= growth * base.peakMib,
      );
    else report(...row);
  }
  await store.stop();
  rmSync(manifests, { recursive: true });
}

export async function startTime() {
  console.log('\n| validate of one file | Result | Target | |\n|---|---|---|---|');
  const manifests = writeDefinitions(1);
  async function compare(env: object) {
    const [bare, ours] = await inTurns(41, [
      () => measureProcess(process.execPath, ['-e', '0'], { env }),
      () => measureProcess(process.execPath, [builtCommand, 'validate', '-f', manifests], { env }),
    ]);
    const result = `${duration(ours.ms)} against ${duration(bare.ms)}: ${ratio(ours.ms, bare.ms)}`;
    return { result, isMet: ours.ms <= 2 * bare.ms };
  }
  const { result, isMet } = await compare({});
  report('Against a bare node', result, 'at most 2x', isMet);
  if (process.env.NODE_EXTRA_CA_CERTS)
    report('The same without NODE_EXTRA_CA_CERTS', (await compare(withoutExtraCertificates)).result);
}
