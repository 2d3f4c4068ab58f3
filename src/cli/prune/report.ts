import { groupBy } from '../../support/group-by.js';
import { shellWord } from '../doctor/finding.js';
import { EXIT, type ExitStatus, exitWith } from '../shell/exit.js';
import type { OutputOptions } from '../shell/options.js';
import { count, formatTable, print, printJson } from '../shell/output.js';
import type { Candidate, PrunePlan } from './plan.js';
import type { Fate } from './remove.js';

const NOUNS = { app: 'revision', mapping: 'name', definition: 'definition' };

/** Any other result is a failure. */
const STATUSES = new Map<string, ExitStatus>([
  ...['Removed', 'Absent', 'Kept'].map((result) => [result, EXIT.fine] as const),
  ...['Planned', 'InUse', 'Changed'].map((result) => [result, EXIT.findings] as const),
]);

export interface Done {
  readonly backup: string;
  readonly fates: readonly Fate[];
}

/** Prints a plan, or with `done` what became of it, and sets the exit status. */
export function reportPrune(plan: PrunePlan, done: Done | undefined, options: OutputOptions & { yes?: boolean }): void {
  const fates = done?.fates ?? plan.removals.map((removal): Fate => ({ removal, result: 'Planned' }));
  const results = [
    ...plan.spared.map((spared) => rowOf(spared, 'Kept', spared.why)),
    ...fates.map(({ removal, result, message }) => rowOf(removal, result, message)),
  ];
  const byResult = [...groupBy(results, ({ result }) => result)];
  for (const [result] of byResult) exitWith(STATUSES.get(result) ?? EXIT.failed);
  const summary = Object.fromEntries(byResult.map(([result, rows]) => [result, rows.length]));
  if (options.output === 'json') {
    printJson({ dryRun: !options.yes, backup: done?.backup, results, summary });
    return;
  }

  if (results.length === 0) {
    print('Nothing to remove');
    return;
  }
  const cells = results.map(({ result, kind, application, key, message }) => [
    result,
    kind,
    application,
    message ? `${key}: ${message}` : key,
  ]);
  print(formatTable(cells));
  const totals = byResult.map(([result, rows]) => {
    const bytes = rows.reduce((sum, row) => sum + row.bytes, 0);
    return `${rows.length} ${result} (${count(bytes, 'byte')})`;
  });
  print(totals.join(', '));
  if (done) print(`To undo it, run against the same center: dubbo-metadata apply -f ${shellWord(done.backup)}`);
  else if (fates.length > 0) print('Nothing was removed; add --yes to carry out this plan');
}

interface Row {
  readonly result: string;
  readonly kind: string;
  readonly application: string;
  readonly key: string;
  readonly bytes: number;
  readonly message: string | undefined;
}

function rowOf({ item, record, application }: Candidate, result: string, message: string | undefined): Row {
  const bytes = Buffer.byteLength(record.value ?? application);
  return { result, kind: NOUNS[record.id.kind], application, key: item.entry.key, bytes, message };
}
