import type { RecordId } from '../../dubbo/identity.js';
import type { Store } from '../../stores/contract.js';
import { StoreError } from '../../stores/errors.js';
import type { Context } from '../context.js';

/** A store whose calls are measured, and which refuses to write from the moment that leadership lapses. */
export function supervised(store: Store, center: string, { metrics, isLeading }: Context): Store {
  const meters = metrics.storeMeters(center);

  // Every look at a resource asks for its keys again.
  const keys = new WeakMap<RecordId, string>();
  function keyOf(record: RecordId): string {
    let key = keys.get(record);
    if (key === undefined) keys.set(record, (key = store.keyOf(record)));
    return key;
  }

  async function change(operation: 'write' | 'remove', send: () => Promise<boolean>): Promise<boolean> {
    if (!isLeading()) throw new StoreError('StoreFailed', 'this replica is no longer the leader');
    const applied = await meters.time(operation, send());
    meters.countChange(operation, applied);
    return applied;
  }

  return {
    maxValueBytes: store.maxValueBytes,
    keyOf,
    connect: () => store.connect(),
    read: (key, likely) => meters.time('read', store.read(key, likely)),
    write: (key, value, expected) => change('write', () => store.write(key, value, expected)),
    remove: (key, expected) => change('remove', () => store.remove(key, expected)),
    list: () => store.list(),
    watch: (key, onChange) => store.watch(key, onChange),
    close: () => store.close(),
  };
}
