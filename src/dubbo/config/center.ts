import { InputError } from '../../support/errors.js';
import type { Address } from '../address.js';
import { addressOf, type Candidate, candidatesIn, whyNoCandidate } from './candidates.js';
import { notesOn } from './notes.js';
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

const FALL_BACK = ', since dubbo.metadata-report.address is not set and the registry doubles as the center';

/** The metadata center that Dubbo would use. Where it would use several, `id` chooses. */
export function configuredCenter(settings: Settings, id?: string): ConfiguredCenter {
  const chosen = choose(candidatesIn(settings), id);
  if (!chosen) throw noCenter(settings);

  const { source, report } = chosen;
  const stated = addressOf(chosen);
  const notes = [...(chosen.notes ?? []), ...notesOn(settings, report, stated)];
  const address = withoutRedisUser(stated, notes);
  const registries = configuredRegistries(settings);
  for (const each of registries) if ('unresolved' in each) notes.push(`the registry is unknown: ${each.unresolved}`);
  const served = report.text('registry') ?? source.id;
  const registry = registries.find((each) => each.id === served) ?? registries[0];
  return {
    address,
    reason: `set by ${source.describe('address')}${source === report ? '' : FALL_BACK}`,
    registry: registry && 'address' in registry ? registry.address : undefined,
    registries,
    ...reportingOptions(report, address),
    notes,
  };
}

function choose(candidates: readonly Candidate[], id: string | undefined): Candidate | undefined {
  const chosen = id === undefined ? candidates : candidates.filter(({ source }) => source.id === id);
  if (chosen.length === 1 || candidates.length === 0) return chosen[0];
  const ids = candidates.map(({ source }) => source.id).join(', ');
  const problem = chosen.length === 0 ? 'no metadata center has that id' : 'Dubbo would use several metadata centers';
  throw new InputError(`${problem}; give --config-id with one of ${ids}`);
}

function noCenter(settings: Settings): InputError {
  const why = whyNoCandidate(settings);
  const notes = notesOn(settings, Section.unnamed(settings, 'metadata-report'));
  return new InputError(
    [`no metadata center is configured: dubbo.metadata-report.address is not set, and ${why}`, ...notes].join('; '),
  );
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
