import { describeRecord } from '../dubbo/identity.js';
import type { Store } from '../stores/contract.js';
import { CenterSync, type SyncSettings } from '../sync/center-sync.js';
import type { Claim } from '../sync/claim.js';
import { type DesiredRecord, locate } from '../sync/record.js';
import type { ClaimResult } from '../sync/result.js';

/** A record that could not be stored. `reason` is that of a `StoreError`, or `Conflict` or `Contested`. */
export class ReportError extends Error {
  override readonly name = 'ReportError';
  readonly reason: string;

  constructor(reason: string, message: string) {
    super(message);
    this.reason = reason;
  }
}

/** The latest claim of one claimant, and the callers that wait to hear of it or of an earlier one. */
interface Write {
  readonly claim: Claim;
  readonly waiting: ((result: ClaimResult) => void)[];
}

/** Gives each record to a `CenterSync`, which keeps it stored, and turns its first lasting result into a promise. */
export class Writes {
  readonly #store: Store;
  readonly #sync: CenterSync;
  readonly #writes = new Map<string, Write>();
  #serial = 0;
  #patient = true;

  constructor(store: Store, settings: SyncSettings) {
    this.#store = store;
    this.#sync = new CenterSync(store, { ...settings, onResult: (claim) => this.#review(claim.claimant.name) });
    this.#sync.start();
  }

  /** Throws at once if the store cannot hold the record. Otherwise gives the function that stores it. */
  prepare(record: DesiredRecord): () => Promise<void> {
    const key = locate(this.#store, record);
    return async () => {
      const { state, message = '' } = await new Promise<ClaimResult>((resolve) => this.#claim(record, key, resolve));
      if (state !== 'Synced') throw new ReportError(state, `cannot store ${describeRecord(record.id)}: ${message}`);
    };
  }

  resync(): void {
    this.#sync.resync();
  }

  /** From now on a write ends with its first failure, so that closing does not wait for retries. */
  losePatience(): void {
    this.#patient = false;
    for (const name of this.#writes.keys()) this.#review(name);
  }

  stop(): Promise<void> {
    return this.#sync.stop();
  }

  #claim(record: DesiredRecord, key: string, onResult: (result: ClaimResult) => void): void {
    const name = [describeRecord(record.id), ...(record.names ?? [])].join(' for ');
    const earlier = this.#writes.get(name);
    const serial = ++this.#serial;
    const claimant = earlier?.claim.claimant ?? { name, seniority: [serial] };
    // The nonce has a repeated write verified again.
    const claim: Claim = { ...record, key, claimant, mode: 'enforce', nonce: String(serial) };
    this.#writes.set(name, { claim, waiting: [...(earlier?.waiting ?? []), onResult] });
    this.#sync.setClaims(name, [claim], 'urgent');
  }

  #review(name: string): void {
    const write = this.#writes.get(name);
    const result = write && this.#sync.resultOf(write.claim);
    if (!result || (this.#patient && result.stalled === false)) return;
    for (const tell of write.waiting.splice(0)) tell(result);
  }
}
