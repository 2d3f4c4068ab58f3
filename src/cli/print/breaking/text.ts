import type { BreakingReport } from '../../../tasks/breaking/breaking.js';
import { describeEffects } from '../../../tasks/breaking/finding.js';
import { DEFINITIONS_OMIT, describeConsumers, describeReach, describeSummary, shared } from './wording.js';

export function asText(report: BreakingReport): string {
  const findings = shared(report.findings).map(({ level, rule, element, change, effects, reaches }) => {
    const details = [change, ...describeEffects(effects), ...reaches.map((reach) => `in: ${describeReach(reach)}`)];
    const lines = level === 'info' ? [change] : [...details, `may be hit: ${describeConsumers(reaches)}`];
    return [`${level} ${rule}: ${element}`, ...lines].join('\n  ');
  });
  const unseen = report.unseen.map((spot) => `${spot.element}: ${spot.reason}\n    in: ${describeReach(spot)}`);
  if (report.byDefinition) unseen.push(DEFINITIONS_OMIT);
  const notSeen = unseen.length > 0 ? [['Not seen:', ...unseen].join('\n  ')] : [];
  return [...findings, ...notSeen, describeSummary(report)].join('\n\n');
}
