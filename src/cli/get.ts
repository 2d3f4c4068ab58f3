import type { Command } from 'commander';
import { InputError } from '../support/errors.js';
import { parseJson } from '../support/json.js';
import type { CenterSource } from '../tasks/center/options.js';
import type { GetReport, ListedRecord } from '../tasks/get.js';
import { applicationsOf, detailedKindOf, type FilterOptions } from '../tasks/records/filters.js';
import { addCenterOptions, centerFrom } from './options/center.js';
import { examples, outputOption } from './options/common.js';
import { addFilterOptions } from './options/filters.js';
import { EXIT, exitWith } from './shell/exit.js';
import { formatTable, note, print, printJson } from './shell/output.js';
import { withProgress } from './shell/progress.js';

type GetFlags = CenterSource & FilterOptions & { readonly output: 'text' | 'json' | 'mermaid' };

export function addGetCommand(program: Command): void {
  addFilterOptions(addCenterOptions(program.command('get')))
    .description("list a center's records, show one, or draw who calls whom")
    .argument('[key]', 'show only the record with this key; copy the key from the list')
    .addOption(outputOption(['text', 'json', 'mermaid']))
    .addHelpText(
      'after',
      examples({
        'See who serves an interface, and who calls it':
          'get --address zookeeper://zk:2181 --interface org.example.Greeter',
        'See what an application serves and calls': 'get --address zookeeper://zk:2181 --application shop',
        'Draw who calls an application, and whom it calls':
          'get --address zookeeper://zk:2181 --application shop -o mermaid',
        'Show one record': 'get --address zookeeper://zk:2181 /dubbo/mapping/org.example.Greeter',
      }),
    )
    .action((key: string | undefined, flags: GetFlags) => (flags.output === 'mermaid' ? draw : run)(key, flags));
}

async function run(key: string | undefined, flags: GetFlags): Promise<void> {
  const { get } = await import('../tasks/get.js');
  const center = await centerFrom(flags);
  const report = await withProgress((progress) => get({ ...flags, ...progress, center }));
  if (key === undefined) printList(report, flags);
  else printRecord(report, key, flags);
}

async function draw(key: string | undefined, flags: GetFlags): Promise<void> {
  if (key !== undefined)
    throw new InputError('-o mermaid takes no key; narrow the picture with --application or --interface');
  const { callGraph } = await import('../tasks/call-graph.js');
  const { printCallGraph } = await import('./print/call-graph.js');
  const center = await centerFrom(flags);
  printCallGraph(await withProgress((progress) => callGraph({ ...flags, ...progress, center })));
}

function printRecord({ records }: GetReport, key: string, { output }: GetFlags): void {
  const record = records.find((candidate) => candidate.key === key);
  if (!record) {
    note(
      `There is no Dubbo record at ${key}. Run get with no key to list them, or filter with --kind, --application or --interface.`,
    );
    exitWith(EXIT.findings);
  } else if (output === 'json') {
    printJson(record);
  } else if (record.kind === 'mapping' || record.damaged !== undefined) {
    print(record.value);
  } else {
    printJson(parseJson(record.value));
  }
}

function printList({ records, relations }: GetReport, flags: GetFlags): void {
  if (flags.output === 'json') {
    printJson({ records: records.map((record) => ({ ...record, value: undefined })), relations });
    return;
  }
  if (records.length === 0) {
    note('No records found.');
    return;
  }

  const rows = records.map((record) => {
    const applications = applicationsOf({ id: record, names: record.applicationNames });
    return [detailedKindOf(record), applications.join(','), record.key, remarkOn(record)];
  });
  print(formatTable([['KIND', 'APPLICATION', 'KEY', rows.some((row) => row[3]) ? 'NOTE' : ''], ...rows]));
  if (!flags.application && !flags.interface) return;
  const cells = relations.map((each) => [each.application, each.role, each.interfaceName, each.accordingTo.join(', ')]);
  print(`\n${formatTable([['APPLICATION', 'ROLE', 'INTERFACE', 'ACCORDING TO'], ...cells])}`);
}

function remarkOn({ damaged, olderLayout }: ListedRecord): string {
  if (damaged !== undefined) return `damaged: ${damaged}`;
  return olderLayout ? `layout of ${olderLayout}` : '';
}
