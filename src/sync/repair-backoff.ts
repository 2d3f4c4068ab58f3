const FREE_REPAIRS = 5;
const CALM_MS = 15_000;
const FIRST_WAIT_MS = 1000;
const LONGEST_WAIT_MS = 300_000;

/**
 * Notices a writer that keeps undoing one record. Repairs that follow each other with no calm between them are free at
 * first; then the key is contested, and each waits twice as long as the last. Times are monotonic milliseconds.
 */
export class RepairBackoff {
  #repairs = 0;
  #lastRepairAt = 0;
  #damagedAt: number | undefined;

  get isOn(): boolean {
    return this.#repairs > FREE_REPAIRS;
  }

  /** Call on finding the record damaged: how long its repair has to wait. */
  waitToRepair(now: number): number {
    this.#damagedAt ??= now;
    if (this.#damagedAt - this.#lastRepairAt >= CALM_MS) this.#repairs = 0;
    if (this.#repairs < FREE_REPAIRS) return 0;
    const wait = Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** (this.#repairs - FREE_REPAIRS));
    return Math.max(0, this.#lastRepairAt + wait - now);
  }

  repaired(now: number): void {
    this.#repairs++;
    this.#lastRepairAt = now;
  }

  /** Call on finding or making the record right: how long it has to stay so for the contest to end. */
  waitForCalm(now: number): number {
    this.#damagedAt = undefined;
    if (now - this.#lastRepairAt >= CALM_MS) this.#repairs = 0;
    return this.isOn ? this.#lastRepairAt + CALM_MS - now : 0;
  }
}
