import { nameAddresses } from '../../sync/usage.js';
import type { InterfaceProvider } from '../../stores/registry-contract.js';
import { EXIT, exitWith } from '../shell/exit.js';
import type { OutputOptions } from '../shell/options.js';
import { formatTable, print, printJson } from '../shell/output.js';
import { type Fault, type Finding, SEVERITIES, type Severity } from './finding.js';
import { type Step, type Verdict, verdictOn } from './walk.js';

const KEYS_SHOWN = 3;

export function reportFindings(all: readonly Finding[], least: Severity, { output }: OutputOptions): void {
  const levels = SEVERITIES.slice(0, SEVERITIES.indexOf(least) + 1);
  const byLevel = levels.map((level) => [level, all.filter(({ severity }) => severity === level)] as const);
  const findings = byLevel.flatMap(([, own]) => own);
  if (findings.length > 0) exitWith(EXIT.findings);
  const summary = byLevel.map(([level, own]) => [level, own.length] as const);
  if (output === 'json') {
    printJson({ findings: findings.map(shown), summary: Object.fromEntries(summary) });
    return;
  }

  for (const finding of findings) {
    const details = detailsOf(finding).map((line) => `  ${line}\n`);
    print(`${finding.severity} ${finding.code}: ${finding.message}\n${details.join('')}`);
  }
  const totals = summary.map(([level, amount]) => `${amount} ${level}`).join(', ');
  print(findings.length > 0 ? `Findings: ${totals}` : 'No findings');
}

/** `providers` are the interface-level ones, which consumers can reach without the center. */
export function reportWalk(
  steps: readonly Step[],
  providers: readonly InterfaceProvider[],
  { output }: OutputOptions,
): void {
  const breaksAt = steps.find(({ state }) => state === 'broken')?.link;
  if (breaksAt) exitWith(EXIT.findings);
  const verdict = verdictOn(steps);
  if (output === 'json') {
    const interfaceLevelProviders = [...new Set(providers.map(({ address }) => address))].sort();
    printJson({ verdict, breaksAt, steps: steps.map(shown), interfaceLevelProviders });
    return;
  }

  const rows = steps.flatMap((step) => [
    [step.state, step.link, step.message],
    ...detailsOf(step.state === 'skipped' ? {} : step).map((line) => ['', '', line]),
  ]);
  print(`${formatTable(rows)}\n\n${VERDICTS[verdict]}${breaksAt ? `: the chain breaks at the ${breaksAt}` : ''}.`);
  if (providers.length > 0) {
    print(`Interface-level discovery, which needs no center, lists ${nameAddresses(providers)}.`);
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
    ...(mend ? [`mend: ${mend}`] : []),
  ];
}

function shown(fault: Partial<Fault>): object {
  return { ...fault, wanted: undefined };
}
