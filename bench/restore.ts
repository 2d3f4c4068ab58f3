import type { OperatorProcess } from '../test/support/operator-process.js';
import { duration, percentile, ratio, report, sample, timed, until } from './measure.js';
import { idle, type Rig, recordsFor } from './rig.js';
import type { BenchStore } from './stores.js';

/** More in a row would look to the operator like another writer at work. */
const RUNS = 3;

/** The operator is frozen while the store is wiped, so that its time runs from a known moment and includes noticing. */
export async function restoreTime({ size }: Rig, store: BenchStore, operator: OperatorProcess) {
  const { bulk } = store;
  if (!bulk) return;
  const records = recordsFor(store, size);

  const runs = await sample(RUNS, async () => {
    operator.child.kill('SIGSTOP');
    await bulk.wipe();
    const bare = await timed(() => bulk.writeBare(records));
    const full = await bulk.size();
    await bulk.wipe();
    operator.child.kill('SIGCONT');
    const ours = await timed(() => until(async () => (await bulk.size()) === full, 5));
    await idle(operator);
    return { ours, bare };
  });
  const [ours, bare] = (['ours', 'bare'] as const).map((side) =>
    percentile(
      runs.map((run) => run[side]),
      0.5,
    ),
  );
  report(
    `Wiped to restored, ${store.name}`,
    `${duration(ours)} against ${duration(bare)}: ${ratio(ours, bare)}`,
    // Redis takes a bare SET so fast that no ratio to it says anything.
    store.name === 'Redis' ? '' : 'at most 1.5x',
    ours <= 1.5 * bare,
  );
}
