import type { RecordId } from '../../dubbo/identity.js';
import { parseJson } from '../../support/json.js';
import type { DamagedRecord, FoundRecord } from '../../sync/inventory.js';
import { readCenter, withStore } from '../center/connect.js';
import type { CenterOptions } from '../center/options.js';
import { resolveCenter } from '../center/resolve.js';
import { EXIT, exitWith } from '../shell/exit.js';
import type { OutputOptions } from '../shell/options.js';
import { formatTable, note, print, printJson } from '../shell/output.js';
import type { FilterOptions } from './options.js';
import { allows, applicationsOf, interfacesOf, select } from './select.js';

export type GetOptions = CenterOptions & FilterOptions & OutputOptions;

type Item = FoundRecord | DamagedRecord;

interface Relation {
  readonly application: string;
  readonly role: 'serves' | 'consumes';
  readonly interfaceName: string;
  /** The kinds of record that say so. */
  readonly accordingTo: string[];
}

export async function get(key: string | undefined, options: GetOptions): Promise<void> {
  const { address } = await resolveCenter(options);
  // Also for one key: a center is shared with application config, which this command has no business showing.
  const items = select(await withStore(address, readCenter), options);
  if (key === undefined) list(items, options);
  else show(items, key, options);
}

function show(items: readonly Item[], key: string, { output }: GetOptions): void {
  const item = items.find(({ entry }) => entry.key === key);
  if (!item) {
    note(
      `There is no Dubbo record at ${key}. Run get with no key to list them, or filter with --kind, --application or --interface.`,
    );
    exitWith(EXIT.findings);
    return;
  }
  const { value } = item.entry;
  if (output === 'json') printJson({ ...summaryOf(item), value });
  else if (item.state === 'record' && item.value !== undefined) printJson(parseJson(value));
  else print(value);
}

function list(items: readonly Item[], options: GetOptions): void {
  const relations = relationsOf(items, options);
  if (options.output === 'json') {
    printJson({ records: items.map(summaryOf), relations });
    return;
  }
  if (items.length === 0) {
    note('No records found.');
    return;
  }

  const rows = items.map((item) => [kindOf(item.id), applicationsOf(item).join(','), item.entry.key, remarkOn(item)]);
  print(formatTable([['KIND', 'APPLICATION', 'KEY', rows.some((row) => row[3]) ? 'NOTE' : ''], ...rows]));
  if (!options.application && !options.interface) return;
  const cells = relations.map((each) => [each.application, each.role, each.interfaceName, each.accordingTo.join(', ')]);
  print(`\n${formatTable([['APPLICATION', 'ROLE', 'INTERFACE', 'ACCORDING TO'], ...cells])}`);
}

function summaryOf(item: Item): object {
  const { key, value, olderLayout, expiresInMs, modifiedAt } = item.entry;
  const content = item.state === 'damaged' ? { damaged: item.problem } : { applicationNames: item.names };
  return { key, ...item.id, ...content, bytes: Buffer.byteLength(value), olderLayout, expiresInMs, modifiedAt };
}

function kindOf(id: RecordId): string {
  return id.kind === 'definition' ? id.side : id.kind;
}

function remarkOn(item: Item): string {
  if (item.state === 'damaged') return `damaged: ${item.problem}`;
  return item.entry.olderLayout ? `layout of ${item.entry.olderLayout}` : '';
}

function relationsOf(items: readonly Item[], filters: FilterOptions): Relation[] {
  const relations = new Map<string, Relation>();
  for (const record of items.filter((item) => item.state === 'record')) {
    const kind = kindOf(record.id);
    const role = kind === 'consumer' ? 'consumes' : 'serves';
    const interfaces = interfacesOf(record).filter((name) => allows(filters.interface, name));
    for (const application of applicationsOf(record).filter((name) => allows(filters.application, name))) {
      for (const interfaceName of interfaces) {
        const identity = [kind === 'consumer', application, interfaceName].join(' ');
        const accordingTo = [...new Set(relations.get(identity)?.accordingTo).add(kind)].sort();
        relations.set(identity, { application, role, interfaceName, accordingTo });
      }
    }
  }
  return [...relations].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, relation]) => relation);
}
