import { addressOf, type RegistryOptions } from '../center/options.js';
import { Elsewhere } from './elsewhere.js';
import { examine, type RegistryState } from './examine.js';
import { type Finding, findingOf, SEVERITIES, type Severity, withoutWanted } from './finding.js';
import { checkAgainstRegistry } from './live-checks.js';
import { checkRecords } from './record-checks.js';
import { checkRevisions } from './revision-checks.js';

export interface DoctorOptions extends RegistryOptions {
  /** The least severity to list. Default: `info`. */
  readonly severity?: Severity | undefined;
}

export interface DoctorReport {
  /** Gravest first. */
  readonly findings: readonly Omit<Finding, 'wanted'>[];
  /** How many findings have each of the severities that were asked for. */
  readonly summary: Readonly<Partial<Record<Severity, number>>>;
  /** Unless it was `read`, nothing is checked against live instances. */
  readonly registry: RegistryState;
  /** What else could not be checked. */
  readonly warnings: readonly string[];
}

/** Checks a center against the live instances, and says what to fix. Writes nothing. */
export async function doctor(options: DoctorOptions): Promise<DoctorReport> {
  const { snapshot, registry, storeWarnings } = await examine(options);
  const elsewhere = await Elsewhere.around(addressOf(options.center), snapshot);
  const live = registry.state === 'read' ? await elsewhere.explain(checkAgainstRegistry(snapshot)) : [];
  const all = [
    ...storeWarnings.map(findingOf),
    ...live,
    ...checkRecords(snapshot),
    ...checkRevisions(snapshot.items),
    ...elsewhere.findings,
  ].map(withoutWanted);

  const levels = SEVERITIES.slice(0, SEVERITIES.indexOf(options.severity ?? 'info') + 1);
  const byLevel = levels.map((level) => [level, all.filter(({ severity }) => severity === level)] as const);
  return {
    findings: byLevel.flatMap(([, own]) => own),
    summary: Object.fromEntries(byLevel.map(([level, own]) => [level, own.length])),
    registry,
    warnings: elsewhere.warnings,
  };
}
