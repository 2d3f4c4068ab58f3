import { describeRecord } from '../dubbo/identity.js';
import { createStore } from '../stores/schemes.js';
import { startStage } from '../support/progress.js';
import { type Converged, convergeAll, type UnkeyedClaim } from '../sync/converge-all.js';
import { distinctRecords } from '../sync/inventory.js';
import { inventoryOf, withCenter } from './center/connect.js';
import { addressOf, type Center, type CenterOptions } from './center/options.js';
import { type FilterOptions, narrowed, select } from './records/filters.js';
import { type Row, type RowReport, reportOf, rowOf } from './records/rows.js';

export interface CopyOptions extends CenterOptions, FilterOptions {
  readonly to: Center;
  /** Says what would be done, and writes nothing. */
  readonly dryRun?: boolean | undefined;
}

export interface CopyReport extends RowReport {
  /** How many of the copied records the target was then seen to hold. Undefined in a dry run. */
  readonly verified: { readonly held: number; readonly copied: number } | undefined;
}

/** Copies records to another center, merging mappings, and verifies them there. */
export async function copy(options: CopyOptions): Promise<CopyReport> {
  // Refuses a wrong address before the source is read.
  createStore(addressOf(options.to));
  const items = select(await inventoryOf(options), options);
  const claims = distinctRecords(items).map((record, index): UnkeyedClaim => {
    const { id, value, names } = narrowed(record, options);
    return { id, value, names, mode: 'enforce', claimant: { name: describeRecord(id), seniority: [index] } };
  });

  const results = await pass('Copying', claims, options);
  const copied = results.filter(({ state }) => state === 'Synced').map(({ claim }) => claim);
  const unverified = options.dryRun ? undefined : await verify(copied, options);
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
  const rows = results.map((result) => unverified?.get(result.claim) ?? rowOf(result));
  const verified = unverified && { held: copied.length - unverified.size, copied: copied.length };
  return { ...reportOf([...rows, ...damaged], options.dryRun), verified };
}

/** Mappings go last, since a consumer that finds one looks for the metadata at once. */
function pass(stage: string, claims: readonly UnkeyedClaim[], options: CopyOptions): Promise<Converged[]> {
  return withCenter({ ...options, center: options.to }, async (store) => {
    const shared = { dryRun: options.dryRun, onConverged: startStage(options, stage, claims.length) };
    const converge = (mappings: boolean): Promise<Converged[]> => {
      const own = claims.filter(({ id }) => (id.kind === 'mapping') === mappings);
      return convergeAll(store, own, shared);
    };
    return [...(await converge(false)), ...(await converge(true))];
  });
}

/** Reads everything back over a new connection, which remembers none of the writes. Gives what did not last. */
async function verify(copied: readonly UnkeyedClaim[], options: CopyOptions): Promise<Map<UnkeyedClaim, Row>> {
  const again = await pass('Verifying', copied, { ...options, dryRun: true, onWarning: undefined });
  const failed = again.filter(({ state, action }) => state !== 'Synced' || action);
  const unverified = (result: Converged): Row => {
    const message = result.message ?? 'the target does not hold what was written; copy again';
    return { ...rowOf(result), result: 'Unverified', message };
  };
  return new Map(failed.map((result) => [result.claim, unverified(result)]));
}
