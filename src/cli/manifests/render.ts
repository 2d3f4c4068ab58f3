import { describeRecord } from '../../dubbo/identity.js';
import { createStore } from '../../stores/schemes.js';
import { groupByKey, type Wish } from '../../sync/converge-all.js';
import { plan } from '../../sync/plan.js';
import { EXIT, exitWith } from '../shell/exit.js';
import { note, print, printJson } from '../shell/output.js';
import { wishesOf } from '../sync/declarations.js';
import { loadResources } from './load.js';
import { chosenLayout, type OfflineOptions, usualLayout } from './offline.js';

/** Prints what the planner would write to an empty store, whatever the resources' policies. */
export async function render(options: OfflineOptions): Promise<void> {
  const store = createStore((await chosenLayout(options)) ?? usualLayout('zookeeper'));
  const { documents, mappings } = wishesOf(await loadResources(options), () => 'enforce');
  const byKey = groupByKey(store, [...documents, ...mappings], (wish, { message }) => leaveOut(wish, message));

  const records = [...byKey].flatMap(([key, wishes]) => {
    const { action, verdicts } = plan(
      wishes.map((wish) => ({ ...wish, key })),
      undefined,
    );
    const shown = wishes.filter((wish, index) => {
      const conflict = verdicts[index]?.message;
      if (conflict) leaveOut(wish, conflict);
      return !conflict;
    });
    const resources = shown.map((wish) => wish.claimant.name);
    return action?.type === 'write' ? [{ key, value: action.value, resources }] : [];
  });
  if (options.output === 'json') printJson({ records });
  else if (records.length > 0) print(records.map(({ key, value }) => `${key}\n${value}`).join('\n\n'));
}

function leaveOut({ claimant, id }: Wish, why: string): void {
  note(`${claimant.name}: ${describeRecord(id)} is left out: ${why}`);
  exitWith(EXIT.findings);
}
