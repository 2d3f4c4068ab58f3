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

/** The peer and our commands, on `size` files and a Redis of their own. Each finds the store as the one before left it. */
async function startCommands(size: number) {
  const [manifests, schemas] = [writeDefinitions(size), scratchFolder('schemas')];
  schema({ outputDir: schemas });
  const [peerPath, store] = await Promise.all([kubeconform.install(), startRedis()]);
  const onRedis = (...args: string[]) => measureCommand(...args, '--address', store.address);
  return {
    peer: () => measureProcess(peerPath, [...withSchemasIn(schemas), manifests]),
    ours: [
      { name: 'validate', most: 1.5, take: () => measureCommand('validate', '-f', manifests) },
      {
        name: 'apply, to an empty Redis',
        most: 2,
        take: () => store.call('FLUSHALL').then(() => onRedis('apply', '-f', manifests)),
      },
      { name: 'diff, on Redis', most: 2, take: () => onRedis('diff', '-f', manifests) },
      { name: 'import, from Redis', most: 2, take: () => onRedis('import') },
      { name: 'import -o json, from Redis', most: 2, take: () => onRedis('import', '-o', 'json') },
    ],
    async stop() {
      await store.stop();
      rmSync(manifests, { recursive: true });
    },
  };
}

export const commandTimes = (size: number) => (size <= TARGET_FILES ? againstPeer(size) : againstTargetSize(size));

async function againstPeer(size: number) {
  const commands = await startCommands(size);
  const [peer, ...ours] = await inTurns(size <= 1000 ? 11 : 5, [
    commands.peer,
    ...commands.ours.map(({ take }) => take),
  ]);
  await commands.stop();

  report('kubeconform', `${duration(peer.ms)}, ${peer.peakMib.toFixed(0)} MiB`);
  for (const [index, { name, most }] of commands.ours.entries()) {
    const { ms, peakMib } = ours[index];
    const result = `${duration(ms)}: ${ratio(ms, peer.ms)}; ${peakMib.toFixed(0)} MiB`;
    report(
      `The whole ${name}`,
      result,
      `at most ${most}x, under ${MAX_MIB} MiB`,
      ms <= most * peer.ms && peakMib < MAX_MIB,
    );
  }
}

/** Each command runs on the smaller input just before the larger, since the machine's speed drifts within minutes. */
async function againstTargetSize(size: number) {
  const [small, large] = [await startCommands(TARGET_FILES), await startCommands(size)];
  const pairs = large.ours.flatMap(({ take }, index) => [small.ours[index].take, take]);
  const [peer, ...ours] = await inTurns(3, [large.peer, ...pairs]);
  await Promise.all([small.stop(), large.stop()]);

  const most = size / TARGET_FILES;
  report('kubeconform', `${duration(peer.ms)}, ${peer.peakMib.toFixed(0)} MiB`);
  for (const [index, { name }] of large.ours.entries()) {
    const [base, { ms, peakMib }] = ours.slice(2 * index);
    const growth = `${ratio(ms, base.ms)} the time and ${ratio(peakMib, base.peakMib)} the memory at ${TARGET_FILES}`;
    const result = `${duration(ms)}: ${ratio(ms, peer.ms)}; ${peakMib.toFixed(0)} MiB; ${growth}`;
    report(
      `The whole ${name}`,
      result,
      `at most ${most}x both`,
      ms <= most * base.ms && peakMib <= most * base.peakMib,
    );
  }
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
