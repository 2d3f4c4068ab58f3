import type { BreakingReport } from '../../../tasks/breaking/breaking.js';
import type { Finding } from '../../../tasks/breaking/finding.js';
import { type Level, LEVELS, RULES } from '../../../tasks/breaking/rules.js';
import { EXIT, exitWith } from '../../shell/exit.js';
import { formatTable, noteWarnings, print, printJson } from '../../shell/output.js';
import { asAnnotations } from './github.js';
import { asJunit } from './junit.js';
import { asMarkdown } from './markdown.js';
import { asText } from './text.js';

export interface ReportFlags {
  readonly output: 'text' | 'json' | 'github' | 'junit' | 'markdown';
  readonly failOn: Level | 'never';
}

const FORMATS = { text: asText, github: asAnnotations, junit: asJunit, markdown: asMarkdown };

export function printReport(report: BreakingReport, { output, failOn }: ReportFlags): void {
  const isFailure = ({ level }: Finding): boolean =>
    failOn !== 'never' && LEVELS.indexOf(level) <= LEVELS.indexOf(failOn);
  noteWarnings(report.warnings);
  if (report.findings.some(isFailure)) exitWith(EXIT.findings);
  if (output === 'json') printJson({ ...report, warnings: undefined });
  else print(FORMATS[output](report, isFailure));
}

export function printRules({ output }: ReportFlags): void {
  const rules = Object.entries(RULES).map(([id, { level, summary }]) => ({ id, level, summary }));
  if (output === 'json') printJson({ rules });
  else print(formatTable([['RULE', 'LEVEL', 'WHEN'], ...rules.map(({ id, level, summary }) => [id, level, summary])]));
}
