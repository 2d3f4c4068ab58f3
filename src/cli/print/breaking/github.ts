import { relative, sep } from 'node:path';
import type { BreakingReport } from '../../../tasks/breaking/breaking.js';
import { describeConsumers, describeReach, describeSummary, shared } from './wording.js';

const COMMANDS = { error: 'error', warning: 'warning', info: 'notice' } as const;

/** Workflow commands, which GitHub Actions turns into annotations. */
export function asAnnotations(report: BreakingReport): string {
  const workspace = process.env['GITHUB_WORKSPACE'] ?? '.';
  const findings = shared(report.findings).map(({ level, rule, element, message, file, line, reaches }) => {
    const place: Record<string, string> =
      file === undefined ? {} : { file: relative(workspace, file).replaceAll(sep, '/'), line: String(line) };
    const lines = [message, `In: ${reaches.map(describeReach).join('; ')}`];
    if (level !== 'info') lines.push(`May be hit: ${describeConsumers(reaches)}`);
    return command(COMMANDS[level], { ...place, title: `${rule}: ${element}` }, lines);
  });
  const spots = report.unseen.map((spot) => `${spot.element} in ${describeReach(spot)}: ${spot.reason}`);
  const unseen = spots.length > 0 ? [command('notice', { title: 'Not seen' }, spots)] : [];
  return [...findings, ...unseen, describeSummary(report)].join('\n');
}

function command(name: string, properties: Record<string, string>, lines: readonly string[]): string {
  const pairs = Object.entries(properties).map(
    ([key, value]) => `${key}=${value.replace(/[%\r\n:,]/g, encodeURIComponent)}`,
  );
  return `::${name} ${pairs.join(',')}::${lines.join('\n').replace(/[%\r\n]/g, encodeURIComponent)}`;
}
