import { formatMapping, parseMapping } from '../../dubbo/mapping.js';
import { EXIT, exitWith } from '../shell/exit.js';
import { count, print, printJson } from '../shell/output.js';
import { type Change, changesBetween, formatChange } from './changes.js';
import { applyDeclarations, type Result } from './declarations.js';
import { appliedRow, type Row, statusOf } from './rows.js';
import { runPass, type SyncOptions } from './run.js';

interface Difference extends Row {
  readonly changes: readonly Change[];
}

/** What `apply` would do, as seen before it is done. */
const BEFOREHAND: Readonly<Record<string, string>> = { Created: 'Missing', Updated: 'Differs' };

export async function diff(options: SyncOptions): Promise<void> {
  const results = await runPass('Comparing', applyDeclarations, { ...options, dryRun: true });
  const differences = results.flatMap((result): Difference[] => {
    const row = appliedRow(result);
    if (row.result === 'Unchanged') return [];
    exitWith(result.action ? EXIT.findings : statusOf(row));
    return [{ ...row, result: BEFOREHAND[row.result] ?? row.result, changes: changesOf(result) }];
  });
  const unchanged = results.length - differences.length;
  if (options.output === 'json') {
    printJson({ differences, unchanged });
    return;
  }

  for (const { result, name, key, message, changes } of differences) {
    const details = [...(message ? [message] : []), ...changes.map(formatChange)].map((line) => `  ${line}\n`);
    print(`${[result, name, key].filter(Boolean).join('  ')}\n${details.join('')}`);
  }
  print(`${unchanged} of ${count(results.length, 'record')} unchanged`);
}

/** Of a mapping's changes, each resource shows those that it asks for. */
function changesOf({ wish, state, action, before }: Result): Change[] {
  if (!action && state !== 'Drifted') return [];
  if (!wish.names) return changesBetween(wish.id, before, wish.value);
  const staying = wish.evicts && action ? parseMapping(action.type === 'write' ? action.value : '') : undefined;
  const others = parseMapping(before).filter((name) => staying?.includes(name) ?? true);
  return changesBetween(wish.id, before, formatMapping([...others, ...wish.names]));
}
