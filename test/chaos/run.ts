// `npm run chaos -- [--seed N] [--faults N] [--centers zookeeper,redis,sentinel,nacos] [--center-shards]
// [--without-cas | --command FILE]`
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { controlPlaneParts } from '../testbed/control-plane.js';
import { installOrExit } from '../testbed/install.js';
import { redis } from '../testbed/redis.js';
import { zookeeper } from '../testbed/zookeeper.js';
import { CENTER_NAMES } from './centers.js';
import { runChaos } from './chaos.js';
import { buildWithoutCas } from './without-cas.js';

const { values } = parseArgs({
  options: {
    seed: { type: 'string', default: '1' },
    faults: { type: 'string', default: '200' },
    centers: { type: 'string', default: CENTER_NAMES.join() },
    'without-cas': { type: 'boolean', default: false },
    'center-shards': { type: 'boolean', default: false },
    command: { type: 'string' },
  },
});
const [seed, faults] = [Number(values.seed), Number(values.faults)];
const centers = CENTER_NAMES.filter((name) => values.centers.split(',').includes(name));
if (!Number.isInteger(seed) || !(faults > 0) || centers.length !== values.centers.split(',').length) {
  console.error(`--seed and --faults take whole numbers, and --centers any of ${CENTER_NAMES}`);
  process.exit(2);
}

await installOrExit([...controlPlaneParts, zookeeper, redis]);
const command = values['without-cas'] ? buildWithoutCas() : values.command && resolve(values.command);
const result = await runChaos({
  seed,
  faults,
  centers,
  command,
  centerShards: values['center-shards'],
  say: console.log,
});

const counts = new Map<string, number>();
for (const name of result.injected.toSorted()) counts.set(name, (counts.get(name) ?? 0) + 1);
for (const [name, count] of counts) console.log(`${String(count).padStart(4)}  ${name}`);
console.log(
  `Seed ${seed}: ${result.injected.length} faults, ${result.foreignNames} foreign names checked, changes`,
  result.changes,
);
console.log('With live instances:', result.live);
console.log(`Watches that broke and resumed: ${result.logs.join('').match(/watch resumed/g)?.length ?? 0}`);
console.log(result.violations.length === 0 ? 'No violation.' : result.violations.join('\n'));

if (result.violations.length > 0) {
  const folder = mkdtempSync(join(tmpdir(), 'dubbo-metadata-chaos-'));
  result.logs.forEach((log, index) => writeFileSync(join(folder, `operator-${index}.log`), log));
  console.log(`The operators' logs are in ${folder}`);
}
process.exit(result.violations.length === 0 ? 0 : 1);
