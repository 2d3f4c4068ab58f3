import { InputError } from '../../support/errors.js';
import { suggest } from '../../support/suggest.js';
import type { Address } from '../address.js';
import { type ConfiguredRegistry, configuredRegistries } from './registries.js';
import { Section } from './section.js';
import { relaxed, type Settings } from './settings.js';

export interface ConfiguredCenter {
  readonly address: Address;
  /** Where the address came from, in words that are safe to show. */
  readonly reason: string;
  /** What else the user should know of how the configuration was read. */
  readonly notes?: readonly string[] | undefined;
  /** The registry that the center serves, where Dubbo's configuration names one and it can be resolved. */
  readonly registry?: Address | undefined;
  /** Every registry of the configuration, since instances in any of them may need the center's records. */
  readonly registries?: readonly ConfiguredRegistry[] | undefined;
  /** Dubbo's `retry-times`, `retry-period`, `cycle-report` and `sync-report`, where its configuration sets them. */
  readonly retryTimes?: number | undefined;
  readonly retryPeriodMs?: number | undefined;
  readonly cycleReport?: boolean | undefined;
  readonly syncReport?: boolean | undefined;
}

/** Every `dubbo.metadata-report` option. Those of the last line steer only a Java process. */
const OPTIONS = [
  ...['id', 'address', 'protocol', 'port', 'username', 'password', 'group', 'timeout', 'cluster', 'registry'],
  ...['retry-times', 'retry-period', 'cycle-report', 'sync-report'],
  ...['file', 'check', 'default', 'report-metadata', 'report-definition', 'cas-retry-times', 'cas-retry-wait-time'],
];

const FALL_BACK = ', since dubbo.metadata-report.address is not set and the registry doubles as the center';

const STORE_SCHEMES = ['zookeeper', 'nacos', 'redis'];

/** The metadata center that Dubbo would use. Where it would use several, `id` chooses. */
export function configuredCenter(settings: Settings, id?: string): ConfiguredCenter {
  const registries = Section.withAddress(settings, 'registry');
  const declared = Section.withAddress(settings, 'metadata-report');
  const section = choose(declared.length > 0 ? declared : registries.filter(doublesAsCenter), id);
  // Where a registry gives the address, the other metadata-report options still count, and beat the registry's.
  const report = declared.find((each) => each === section) ?? new Section(settings, 'dubbo.metadata-report', 'default');
  const notes = misspeltOptions(report);
  if (!section) {
    const why = registries.length > 0 ? 'no registry may serve as one' : 'neither is dubbo.registry.address';
    throw new InputError(
      [`no metadata center is configured: dubbo.metadata-report.address is not set, and ${why}`, ...notes].join('; '),
    );
  }

  const fallsBack = section !== report;
  const address = withoutRedisUser(section.address(fallsBack ? report.addressOptions() : {}), notes);
  const all = configuredRegistries(settings);
  const served = report.text('registry') ?? section.id;
  const registry = all.find((each) => each.id === served) ?? all[0];
  for (const each of all) if ('unresolved' in each) notes.push(`the registry is unknown: ${each.unresolved}`);
  return {
    address,
    reason: `set by ${section.describe('address')}${fallsBack ? FALL_BACK : ''}`,
    registry: registry && 'address' in registry ? registry.address : undefined,
    registries: all,
    ...reportingOptions(report, address),
    notes,
  };
}

function choose(sections: readonly Section[], id: string | undefined): Section | undefined {
  const chosen = id === undefined ? sections : sections.filter((section) => section.id === id);
  if (chosen.length === 1 || sections.length === 0) return chosen[0];
  const ids = sections.map((section) => section.id).join(', ');
  const problem = chosen.length === 0 ? 'no metadata center has that id' : 'Dubbo would use several metadata centers';
  throw new InputError(`${problem}; give --config-id with one of ${ids}`);
}

function doublesAsCenter(registry: Section): boolean {
  if (registry.flag('default') === false) return false;
  return registry.flag('use-as-metadata-center') ?? STORE_SCHEMES.includes(registry.address().scheme);
}

/** Configurations carry a made-up name there, because Dubbo's URLs want one before a password. */
function withoutRedisUser(address: Address, notes: string[]): Address {
  if (address.scheme !== 'redis' || address.username === undefined) return address;
  notes.push('the Redis user name is ignored, as Dubbo ignores it; set DUBBO_METADATA_USERNAME to send one');
  return { ...address, username: undefined };
}

function reportingOptions(section: Section, { parameters }: Address): Partial<ConfiguredCenter> {
  const text = (option: string): string | undefined =>
    section.text(option) ?? Object.entries(parameters).find(([name]) => relaxed(name) === relaxed(option))?.[1];
  return {
    retryTimes: section.number('retry-times', text('retry-times')),
    retryPeriodMs: section.number('retry-period', text('retry-period')),
    cycleReport: section.flag('cycle-report', text('cycle-report')),
    syncReport: section.flag('sync-report', text('sync-report')),
  };
}

function misspeltOptions(section: Section): string[] {
  const unknown = section.options().filter(({ name }) => name !== '' && !OPTIONS.map(relaxed).includes(relaxed(name)));
  return unknown.map(({ name, origin }) => {
    const meant = suggest(name, OPTIONS);
    return `"${name}" in ${origin} is no metadata-report option${meant ? ` (did you mean "${meant}"?)` : ''}`;
  });
}
