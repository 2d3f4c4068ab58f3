import { groupBy } from '../../support/group-by.js';
import { count, shellWord } from '../../support/text.js';
import type { PruneReport } from '../../tasks/prune/report.js';
import type { OutputFlags } from '../options/common.js';
import { EXIT, type ExitStatus, exitWith } from '../shell/exit.js';
import { formatTable, print, printJson } from '../shell/output.js';

/** Any other result is a failure. */
const STATUSES = new Map<string, ExitStatus>([
  ...['Removed', 'Absent', 'Kept'].map((result) => [result, EXIT.fine] as const),
  ...['Planned', 'InUse', 'Changed'].map((result) => [result, EXIT.findings] as const),
]);

/** Prints a plan or what became of it, and sets the exit status. */
export function printPrune(report: PruneReport, { output }: OutputFlags): void {
  const { backup, results, summary } = report;
  const byResult = [...groupBy(results, ({ result }) => result)];
  for (const [result] of byResult) exitWith(STATUSES.get(result) ?? EXIT.failed);
  if (output === 'json') {
    printJson(report);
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
  if (backup) print(`To undo it, run against the same center: dubbo-metadata apply -f ${shellWord(backup)}`);
  else if (summary['Planned']) print('Nothing was removed; add --yes to carry out this plan');
}
