import { type Address, rootOf } from '../../dubbo/address.js';
import { isRecord } from '../../dubbo/equality.js';
import { parseMapping } from '../../dubbo/mapping.js';
import type { Store } from '../../stores/contract.js';
import { findOtherGroups, type OtherGroup } from '../../stores/other-groups.js';
import { messageOf } from '../../support/errors.js';
import { groupBy } from '../../support/group-by.js';
import { shellWord } from '../../support/text.js';
import type { DesiredRecord } from '../../sync/record.js';
import type { UsageSnapshot } from '../../usage/snapshot.js';
import { withStore } from '../center/connect.js';
import type { Fault, Finding } from './finding.js';

/** Where else the records that a center lacks may be: in an older layout, or in another group of its server. */
export class Elsewhere {
  readonly warnings: readonly string[];
  readonly #address: Address;
  readonly #snapshot: UsageSnapshot;
  readonly #groups: readonly OtherGroup[];

  static async around(address: Address, snapshot: UsageSnapshot): Promise<Elsewhere> {
    try {
      return new Elsewhere(address, snapshot, await findOtherGroups(address));
    } catch (error) {
      return new Elsewhere(address, snapshot, [], [`cannot look for other groups: ${messageOf(error)}`]);
    }
  }

  private constructor(
    address: Address,
    snapshot: UsageSnapshot,
    groups: readonly OtherGroup[],
    warnings: readonly string[] = [],
  ) {
    this.warnings = warnings;
    this.#address = address;
    this.#snapshot = snapshot;
    this.#groups = groups;
  }

  get findings(): Finding[] {
    const isEmpty = !this.#snapshot.items.some(({ state }) => state === 'record');
    return this.#groups.map(({ group, key }) => ({
      severity: isEmpty ? 'warning' : 'info',
      code: 'OtherGroup',
      keys: [key],
      message: `the group ${group} has records too, which a reader of the group ${rootOf(this.#address)} misses`,
      mend: `if they are meant for this center, ${SAME_GROUP}; to check them, put ${shellWord(`group=${group}`)} in the address`,
    }));
  }

  /** The same faults, where each whose missing record turns up says where it is and has another fix. */
  async explain<Item extends Partial<Fault>>(faults: readonly Item[]): Promise<Item[]> {
    const older = this.#olderRecords();
    let explained = faults.map((fault) => {
      const keys = fault.wanted && older.get(this.#snapshot.keyOf(fault.wanted.id));
      const found = keys?.find(({ names }) => hasNames(names, fault.wanted));
      return found ? sighted(fault, found.key, `in the layout of ${found.layout}`, COPY_IT) : fault;
    });
    for (const { group } of this.#groups) {
      if (!explained.some(({ wanted }) => wanted)) break;
      const address = { ...this.#address, parameters: { ...this.#address.parameters, group } };
      const search = (store: Store): Promise<Item[]> =>
        Promise.all(
          explained.map(async (fault) => {
            const key = fault.wanted && (await keyHolding(store, fault.wanted));
            return key ? sighted(fault, key, `in the group ${group}`, SAME_GROUP) : fault;
          }),
        );
      // A group that is closed to us explains nothing.
      explained = await withStore(address, search).catch(() => explained);
    }
    return explained;
  }

  /** By the key at which Java Dubbo 3 would look for them. */
  #olderRecords(): Map<string | undefined, { key: string; layout: string; names: DesiredRecord['names'] }[]> {
    const older = this.#snapshot.items.flatMap((item) => {
      const { key, olderLayout: layout } = item.entry;
      return item.state === 'record' && layout ? [{ id: item.id, names: item.names, key, layout }] : [];
    });
    return groupBy(older, ({ id }) => this.#snapshot.keyOf(id) ?? '');
  }
}

const SAME_GROUP = 'give providers and consumers the same dubbo.metadata-report.group';
const COPY_IT = 'copy it to where Java Dubbo 3 reads: dubbo-metadata import | dubbo-metadata apply -f -';

function sighted<Item extends Partial<Fault>>(fault: Item, key: string, where: string, mend: string): Item {
  return { ...fault, message: `${fault.message ?? ''}; it is ${where}, at ${key}`, mend, wanted: undefined };
}

function hasNames(names: readonly string[] = [], wanted: DesiredRecord | undefined): boolean {
  return wanted?.names?.every((name) => names.includes(name)) ?? true;
}

async function keyHolding(store: Store, wanted: DesiredRecord): Promise<string | undefined> {
  const key = store.keyOf(wanted.id);
  const { value = '' } = (await store.read(key)) ?? {};
  if (!isRecord(wanted.id, value)) return undefined;
  if (wanted.id.kind !== 'mapping') return key;
  const names = parseMapping(value);
  return names.length > 0 && hasNames(names, wanted) ? key : undefined;
}
