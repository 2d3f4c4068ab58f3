import type { Row, RowReport } from '../../tasks/records/rows.js';
import type { OutputFlags } from '../options/common.js';
import { EXIT, type ExitStatus, exitWith } from '../shell/exit.js';
import { formatTable, print, printJson } from '../shell/output.js';

const FINE = new Set(['Created', 'Updated', 'Unchanged', 'Deleted', 'Absent', 'Retained', 'Suspended']);
const FINDINGS = new Set([
  ...['Conflict', 'ForeignRecord', 'Drifted', 'Missing', 'Differs', 'Held', 'Waiting'],
  ...['InvalidKey', 'RecordTooLarge', 'Damaged'],
]);

export function statusOf({ result }: Row): ExitStatus {
  if (FINE.has(result)) return EXIT.fine;
  return FINDINGS.has(result) ? EXIT.findings : EXIT.failed;
}

/** Prints the rows and their totals, and sets the exit status. */
export function printRows({ dryRun, results, summary }: RowReport, { output }: OutputFlags): void {
  for (const row of results) exitWith(statusOf(row));
  if (output === 'json') {
    printJson({ dryRun, results, summary });
    return;
  }

  const cells = results.map(({ result, name, key, message }) => [
    result,
    name,
    [key, message].filter(Boolean).join(': '),
  ]);
  if (results.length > 0) print(formatTable(cells));
  const totals = Object.entries(summary).map(([result, amount]) => `${amount} ${result}`);
  print(`${totals.join(', ') || 'No records'}${dryRun ? ' (dry run: nothing was written)' : ''}`);
}
