import { type Address, parseAddress } from '../../dubbo/address.js';
import { describeRecord } from '../../dubbo/identity.js';
import { createStore } from '../../stores/schemes.js';
import { convergeAll, type Settled, type Wish } from '../../sync/converge-all.js';
import { distinctRecords } from '../../sync/inventory.js';
import { readCenter, withStore } from '../center/connect.js';
import type { CenterOptions } from '../center/options.js';
import { resolveCenter } from '../center/resolve.js';
import type { DryRunOptions, OutputOptions } from '../shell/options.js';
import { count, note } from '../shell/output.js';
import { withProgress } from '../shell/progress.js';
import { type Row, reportRows, rowOf } from '../sync/rows.js';
import type { FilterOptions } from './options.js';
import { narrowed, select } from './select.js';

export interface CopyOptions extends CenterOptions, FilterOptions, OutputOptions, DryRunOptions {
  readonly to: string;
}

export async function copy(options: CopyOptions): Promise<void> {
  const { DUBBO_METADATA_TO_USERNAME: username, DUBBO_METADATA_TO_PASSWORD: password } = process.env;
  const target = parseAddress(options.to, { username, password });
  // Refuses a wrong address before the source is read.
  createStore(target);
  const { address } = await resolveCenter(options);
  const items = select(await withStore(address, readCenter), options);
  const wishes = distinctRecords(items).map((record, index): Wish => {
    const { id, value, names } = narrowed(record, options);
    return { id, value, names, stance: 'enforce', claimant: { name: describeRecord(id), seniority: [index] } };
  });

  const results = await pass('Copying', target, wishes, options.dryRun);
  const unverified = options.dryRun ? undefined : await verify(target, results);
  const damaged = items
    .filter((item) => item.state === 'damaged')
    .map(
      ({ id, entry, problem }): Row => ({
        result: 'Damaged',
        name: describeRecord(id),
        key: entry.key,
        message: problem,
      }),
    );
  reportRows([...results.map((result) => unverified?.get(result.wish) ?? rowOf(result)), ...damaged], options);
}

/** Mappings go last, since a consumer that finds one looks for the metadata at once. */
function pass(label: string, target: Address, wishes: readonly Wish[], dryRun?: boolean): Promise<Settled[]> {
  return withStore(target, (store) =>
    withProgress(label, wishes.length, async (onSettled) => {
      const converge = (mappings: boolean): Promise<Settled[]> =>
        convergeAll(
          store,
          wishes.filter(({ id }) => (id.kind === 'mapping') === mappings),
          { dryRun, onSettled },
        );
      return [...(await converge(false)), ...(await converge(true))];
    }),
  );
}

/** Reads everything back over a new connection, which remembers none of the writes. Gives what did not last. */
async function verify(target: Address, results: readonly Settled[]): Promise<Map<Wish, Row>> {
  const copied = results.filter(({ state }) => state === 'Synced').map(({ wish }) => wish);
  const again = await pass('Verifying', target, copied, true);
  const failed = again.filter(({ state, action }) => state !== 'Synced' || action);
  note(`Verified ${copied.length - failed.length} of ${count(copied.length, 'record')} in the target.`);
  const unverified = (result: Settled): Row => {
    const message = result.message ?? 'the target does not hold what was written; copy again';
    return { ...rowOf(result), result: 'Unverified', message };
  };
  return new Map(failed.map((result) => [result.wish, unverified(result)]));
}
