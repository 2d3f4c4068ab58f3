import type { BreakingReport } from '../../../tasks/breaking/breaking.js';
import { describeEffects } from '../../../tasks/breaking/finding.js';
import { asMermaid } from './mermaid.js';
import { DEFINITIONS_OMIT, describeConsumers, describeReach, describeSummary, shared } from './wording.js';

/** GitHub takes a comment of 65,536 characters, and this leaves room for the picture and the other list. */
const LIST_CHARACTERS = { findings: 35_000, rest: 8000 };

/** For a pull request: what can harm a caller, a picture of who is reached, and the rest folded away. */
export function asMarkdown(report: BreakingReport): string {
  const findings = shared(report.findings);
  const harmful = findings.filter(({ level }) => level !== 'info');
  const rows = harmful.map(({ level, rule, change, effects, reaches }) => {
    const cells = [
      `**${level}**<br>\`${rule}\``,
      [change, ...reaches.map((reach) => `In ${describeReach(reach)}`)].map(escape).join('<br>'),
      describeEffects(effects).map(escape).join('<br>'),
      escape(describeConsumers(reaches)),
    ];
    return `| ${cells.join(' | ')} |`;
  });
  const harmless = findings
    .filter(({ level }) => level === 'info')
    .map(({ rule, change }) => `- \`${rule}\` ${escape(change)}`);
  const unseen = [
    ...(report.byDefinition ? [DEFINITIONS_OMIT] : []),
    ...report.unseen.map((spot) => `${spot.element} in ${describeReach(spot)}: ${spot.reason}`),
  ].map((text) => `- ${escape(text)}`);

  const table = `| Level | Change | What a caller sees | May be hit |\n|---|---|---|---|\n`;
  return [
    `### Dubbo API changes\n\n${describeSummary(report)}`,
    ...(harmful.length > 0
      ? [table + listOf(rows, LIST_CHARACTERS.findings), `\`\`\`mermaid\n${asMermaid(harmful)}\n\`\`\``]
      : []),
    ...folded('Harmless changes', harmless),
    ...folded('Not seen', unseen),
  ].join('\n\n');
}

function folded(title: string, items: readonly string[]): string[] {
  if (items.length === 0) return [];
  return [`<details><summary>${title}</summary>\n\n${listOf(items, LIST_CHARACTERS.rest)}\n\n</details>`];
}

function listOf(lines: readonly string[], room: number): string {
  let used = 0;
  const shown = lines.filter((line) => (used += line.length + 1) <= room);
  const more = lines.length - shown.length;
  return shown.join('\n') + (more > 0 ? `\n\nAnd ${more} more, which \`-o json\` lists.` : '');
}

/** Names come from a center that anyone may have written to, so they must not become markup or mention people. */
function escape(text: string): string {
  return text
    .replace(/[\\`*_~[\]<>|&$!#]/g, '\\$&')
    .replaceAll('@', '@<!---->')
    .replace(/\s+/g, ' ');
}
