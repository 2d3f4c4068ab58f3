import type { DoctorReport } from '../../tasks/doctor/doctor.js';
import type { FindProvidersReport } from '../../tasks/doctor/find-providers.js';
import { type Fault, unreadableRegistry } from '../../tasks/doctor/finding.js';
import type { Verdict } from '../../tasks/doctor/walk.js';
import { nameAddresses } from '../../usage/live-revisions.js';
import type { OutputFlags } from '../options/common.js';
import { EXIT, exitWith } from '../shell/exit.js';
import { formatTable, note, noteWarnings, print, printJson } from '../shell/output.js';

const KEYS_SHOWN = 3;

export function printFindings({ findings, summary, registry, warnings }: DoctorReport, { output }: OutputFlags): void {
  if (registry.state === 'none') {
    note('note: there is no registry, so nothing is checked against live instances; name one with --registry URL');
  } else if (registry.state === 'unreadable') {
    note(`error: ${unreadableRegistry(registry.message)}`);
    exitWith(EXIT.failed);
  }
  noteWarnings(warnings);
  if (findings.length > 0) exitWith(EXIT.findings);
  if (output === 'json') {
    printJson({ findings, summary });
    return;
  }

  for (const finding of findings) {
    const details = detailsOf(finding).map((line) => `  ${line}\n`);
    print(`${finding.severity} ${finding.code}: ${finding.message}\n${details.join('')}`);
  }
  const totals = Object.entries(summary).map(([level, amount]) => `${amount} ${level}`);
  print(findings.length > 0 ? `Findings: ${totals.join(', ')}` : 'No findings');
}

export function printSteps({ warnings, ...report }: FindProvidersReport, { output }: OutputFlags): void {
  const { verdict, breaksAt, steps, interfaceLevelProviders } = report;
  noteWarnings(warnings);
  if (breaksAt) exitWith(EXIT.findings);
  if (output === 'json') {
    printJson(report);
    return;
  }

  const rows = steps.flatMap((step) => [
    [step.state, step.link, step.message],
    ...detailsOf(step.state === 'skipped' ? {} : step).map((line) => ['', '', line]),
  ]);
  print(`${formatTable(rows)}\n\n${VERDICTS[verdict]}${breaksAt ? `: the chain breaks at the ${breaksAt}` : ''}.`);
  if (interfaceLevelProviders.length > 0) {
    const where = nameAddresses(interfaceLevelProviders.map((address) => ({ address })));
    print(`Interface-level discovery, which needs no center, lists ${where}.`);
  }
}

const VERDICTS: Readonly<Record<Verdict, string>> = {
  found: 'A consumer finds a provider',
  partial: 'Some providers are missed',
  unknown: 'Nothing is wrong in the center; the rest is between the consumer and the instances',
  none: 'A consumer finds no provider',
};

function detailsOf({ keys = [], mend }: Partial<Fault>): string[] {
  const more = keys.length - KEYS_SHOWN;
  return [
    ...keys.slice(0, KEYS_SHOWN).map((key) => `key:  ${key}`),
    ...(more > 0 ? [`      and ${more} more, which -o json lists`] : []),
    ...(mend ? [`fix:  ${mend}`] : []),
  ];
}
