import type { DesiredRecord } from '../../sync/record.js';
import type { HandOver } from './hand-overs.js';
import { identityIn, remainderAfter } from './ledger.js';
import type { RecordResource } from './resource.js';

interface Drop {
  readonly record: DesiredRecord;
  readonly handOver?: HandOver | undefined;
}

interface SentLedger {
  readonly resourceVersion: string;
  /** By center and identity. */
  readonly dropped: ReadonlyMap<string, Drop>;
}

/**
 * The records that a patch drops from a ledger, until the cache shows what became of that patch. It may be stored at any
 * moment, even after an error. So the drop is never taken back, and no other resource may leave the record to this one.
 */
export class SentLedgers {
  readonly #byResource = new Map<string, SentLedger>();

  note({ claimant, resourceVersion }: RecordResource, drops: readonly (Drop & { readonly center: string })[]): void {
    if (drops.length === 0) return;
    const dropped = new Map(
      drops.map(({ center, record, handOver }) => [identityIn(center, record.id), { record, handOver }]),
    );
    this.#byResource.set(claimant.name, { resourceVersion, dropped });
  }

  /** Every patch is conditional, so any other resourceVersion settles it. */
  onResource(name: string, current: RecordResource | undefined): void {
    if (this.#byResource.get(name)?.resourceVersion !== current?.resourceVersion) this.#byResource.delete(name);
  }

  dropOf({ claimant }: RecordResource, center: string, record: DesiredRecord): Drop | undefined {
    const drop = this.#byResource.get(claimant.name)?.dropped.get(identityIn(center, record.id));
    return drop && !remainderAfter([drop.record])(record) ? drop : undefined;
  }
}
