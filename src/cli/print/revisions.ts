import { count } from '../../support/text.js';
import type { DiffRevisionsReport } from '../../tasks/diff-revisions.js';
import { formatChange } from './changes.js';

export function formatRevisionDiff({ old, new: next, changes }: DiffRevisionsReport): string {
  const lines = changes.map(
    ({ field, old: stored, new: wanted, perProcess }) =>
      `  ${formatChange({ field, stored, wanted })}${perProcess ? '  (per process)' : ''}`,
  );
  return [`old  ${old.key}`, `new  ${next.key}`, ...lines, '', conclusion(changes)].join('\n');
}

function conclusion(changes: DiffRevisionsReport['changes']): string {
  if (changes.length === 0) return 'No stored field differs';
  const summary = count(changes.length, 'difference');
  return changes.every(({ perProcess }) => perProcess)
    ? `${summary}, only in values that differ from process to process, so a restart is enough to make a new revision`
    : summary;
}
