// `npm run bench`: prints one Markdown table for each size. docs/performance.md has the options and the method.
import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { parseDuration } from '../src/support/timing.js';
import { bootApplication, interfaces } from '../test/sources/parts.js';
import { controlPlaneParts } from '../test/testbed/control-plane.js';
import { dubboReleases } from '../test/testbed/dubbo.js';
import { installOrExit } from '../test/testbed/install.js';
import { kubeconform } from '../test/testbed/kubeconform.js';
import { redis } from '../test/testbed/redis.js';
import { zookeeper } from '../test/testbed/zookeeper.js';
import { crowdedMapping, storeLikeApply } from './against-dubbo.js';
import { commandTimes, startTime } from './commands.js';
import { firstSync, firstSyncAgainstBare, warmUp } from './first-sync.js';
import { generateTimes } from './generate.js';
import { editLatency, repairLatency } from './latency.js';
import { handOver, restartAndRest } from './lifecycle.js';
import { report } from './measure.js';
import { pruneAndUndo } from './prune.js';
import { restoreTime } from './restore.js';
import { idle, startRig } from './rig.js';
import { STORES } from './stores.js';

const OF_THE_OPERATOR = ['latency', 'restore', 'mapping', 'hand-over', 'rest'];
/** The sizes at which each measure is taken, unless `--sizes` names others. */
const SIZES: Record<string, number[]> = {
  'first-sync': [600, 3000, 10_000],
  ...Object.fromEntries([...OF_THE_OPERATOR, 'apply'].map((name) => [name, [1000, 10_000]])),
  commands: [1000, 10_000, 100_000],
  prune: [5000],
};
const MEASURES = [...Object.keys(SIZES), 'start', 'generate'];

const { values } = parseArgs({
  options: {
    sizes: { type: 'string' },
    stores: { type: 'string', default: Object.keys(STORES).join() },
    only: { type: 'string', default: MEASURES.join() },
    rest: { type: 'string', default: '10m' },
    profile: { type: 'string' },
  },
});
const sizesOf = (name: string) => (name in SIZES ? (values.sizes?.split(',').map(Number) ?? SIZES[name]) : []);
const starters = values.stores.split(',').map((name) => STORES[name]);
const only = values.only.split(',');
const sizes = [...new Set(only.flatMap(sizesOf))].sort((a, b) => a - b);
const nodeOptions = values.profile ? ['--cpu-prof', `--cpu-prof-dir=${values.profile}`] : [];
const restMs = parseDuration(values.rest);
if (
  !restMs ||
  !sizes.every((size) => size >= 600) ||
  !starters.every(Boolean) ||
  !only.every((name) => MEASURES.includes(name))
) {
  console.error(
    `--sizes takes numbers from 600, --stores any of ${Object.keys(STORES)}, --only any of ${MEASURES}, --rest a time`,
  );
  process.exit(2);
}

/** The first store gets every measure; the others those that depend on the store. */
async function measureOperator(size: number) {
  const rig = await startRig(size, nodeOptions);
  let store = await starters[0]();
  await warmUp(store);
  let { operator } = await firstSync(rig, store);
  await idle(operator);
  if (only.includes('mapping') && store.name !== 'Redis') await crowdedMapping(rig, store, operator);
  operator = await restartAndRest(rig, store, operator, only.includes('rest') ? restMs! : 0);
  if (only.includes('hand-over')) operator = await handOver(rig, store, operator);

  for (const start of starters) {
    if (start !== starters[0]) {
      const previous = store;
      store = await start();
      await (await rig.use(store)).taken();
      await previous.stop();
      await idle(operator);
    }
    if (only.includes('latency')) await editLatency(rig, store, operator).then(() => repairLatency(store));
    if (only.includes('restore')) await restoreTime(rig, store, operator);
  }
  const peak = rig.peakRssMib();
  report('Peak RSS over all of this', `${peak.toFixed(0)} MiB`, 'under 300 MiB', peak < 300);
  await rig.stop();
  await store.stop();
}

await installOrExit([
  ...(sizes.length > 0 ? [...controlPlaneParts, kubeconform, zookeeper, redis, ...Object.values(dubboReleases)] : []),
  ...(only.includes('generate') ? [interfaces, bootApplication] : []),
]);
console.log(`${cpus().length} x ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.version}`);
for (const size of sizes) {
  const isDue = (name: string) => only.includes(name) && sizesOf(name).includes(size);
  console.log(`\n| At ${size} resources | Result | Target | |\n|---|---|---|---|`);
  if (isDue('first-sync')) await firstSyncAgainstBare(size, starters[0], nodeOptions);
  if (OF_THE_OPERATOR.some(isDue)) await measureOperator(size);
  if (isDue('apply')) for (const start of starters) await storeLikeApply(size, start);
  if (isDue('prune')) await pruneAndUndo(size);
  if (isDue('commands')) await commandTimes(size);
}
if (only.includes('start')) await startTime();
if (only.includes('generate')) await generateTimes();
process.exit(0);
