// A prune of many large revisions, and its undo: whole processes, on ZooKeeper.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { startLiveZooKeeper } from '../test/support/live-registry.js';
import { seederOf } from '../test/support/seeded-center.js';
import { scratchFolder } from '../test/testbed/process.js';
import { duration, report } from './measure.js';
import { measureCommand } from './process.js';
import { inWindow } from './workload.js';

const MEMORY_MIB = 400;
/** With these, a revision has 55 kB, and the backup of 5,000 is too large for one file. */
const INTERFACES = Array.from({ length: 40 }, (_, index) => `org.example.shop.Service${index}`);
const PARAMS = Object.fromEntries(Array.from({ length: 14 }, (_, index) => [`method${index}.tag`, 'v'.repeat(75)]));

export async function pruneAndUndo(size: number) {
  const server = await startLiveZooKeeper();
  const seed = seederOf(server);
  await inWindow(size + 1, 16, (index) => seed.revision('shop', `r${index}`, INTERFACES, { params: PARAMS }));
  await server.instance({ application: 'shop', revision: 'r0' });
  const stored = async () => ((await server.call('getChildren', '/dubbo/metadata/shop'))[0] as string[]).length;
  const ours = (...args: string[]) => measureCommand(...args, `--address=${server.address}`);

  const backup = join(scratchFolder('prune'), 'backup.yaml');
  const { ms, peakMib } = await ours('prune', '--yes', '--grace-period=0s', `--backup=${backup}`);
  const [left, form] = [await stored(), statSync(backup).isDirectory() ? 'a folder' : 'one file'];
  const result = `${duration(ms)}; ${peakMib.toFixed(0)} MiB; ${left} left; the backup is ${form}`;
  report(
    'The whole prune, of revisions of 55 kB',
    result,
    `1 left, under ${MEMORY_MIB} MiB`,
    left === 1 && peakMib < MEMORY_MIB,
  );

  const undo = await ours('apply', '-f', backup);
  const restored = await stored();
  report(
    'Its undo',
    `${duration(undo.ms)}; ${undo.peakMib.toFixed(0)} MiB; ${restored} stored`,
    `${size + 1} stored`,
    restored === size + 1,
  );
  await server.stop();
}
