import { within } from '../support/timing.js';
import { CenterController } from './centers/controller.js';
import type { DefaultCenterKeeper } from './centers/default-center-keeper.js';
import { CenterPool } from './centers/pool.js';
import { Population } from './centers/population.js';
import type { Context } from './context.js';
import { RecordController } from './records/controller.js';

/** Everything that only the leader runs, for one term. */
export class Controllers {
  readonly #context: Context;
  readonly #pool: CenterPool;
  readonly #records: RecordController;
  readonly #centers: CenterController;

  constructor(context: Context) {
    this.#context = context;
    this.#pool = new CenterPool(context, {
      onCenters: () => this.#records.refreshAll(),
      onReadiness: (center) => this.#centers.refreshSoon(center),
      onResult: (center, claim, result) => this.#records.onResult(center, claim, result),
      onWritten: (center, claim, wasSynced) => this.#records.onWritten(center, claim, wasSynced),
    });
    const population = new Population((center) => this.#centers.refreshLater(center));
    this.#records = new RecordController(context, this.#pool, population);
    this.#centers = new CenterController(context, this.#pool, population);
  }

  /** Call only with caches that are current. */
  start(defaultCenter: DefaultCenterKeeper): void {
    this.#context.caches.listener = {
      onRecord: (id, current, previous) => this.#records.onResource(id, current, previous),
      onRecordDeleted: (last) => this.#records.onDeleted(last),
      onCenters: () => {
        defaultCenter.onCenters();
        this.#pool.update();
      },
      onCaughtUp: () => this.#records.refreshAll(),
    };
    defaultCenter.onCenters();
    this.#pool.update();
    this.#records.start();
    this.#centers.start();
  }

  /** No store is written to once this resolves. */
  async stop(graceMs: number): Promise<void> {
    this.#context.caches.listener = undefined;
    const patches = Promise.all([this.#records.stop(), this.#centers.stop()]);
    await Promise.all([this.#pool.close(graceMs), within(graceMs, patches)]);
    this.#context.metrics.forgetControllers();
  }
}
