import type { Address } from '../address.js';
import type { Parameters } from '../parameters.js';
import { addressesOf, defaultRegistries, sharedParameters, standsIn } from './registries.js';
import { asParameters, queryOf, Section } from './section.js';
import type { Settings } from './settings.js';

/** One metadata center that Dubbo would use. */
export interface Candidate {
  /** Gives the address: the `report` itself, or a registry. */
  readonly source: Section;
  /** The `metadata-report` options, which may be none. */
  readonly report: Section;
  /** Each fills in what is still missing. */
  readonly registries: readonly Section[];
  readonly notes?: readonly string[];
}

const STORE_SCHEMES = ['zookeeper', 'nacos', 'redis'];

/** The centers that have an address of their own, else the registries that double as one. */
export function candidatesIn(settings: Settings): Candidate[] {
  const reports = Section.all(settings, 'metadata-report');
  const declared = reports.filter((report) => report.hasAddress());
  if (declared.length > 0) return declared.map((report) => ({ source: report, report, registries: [] }));
  if (reports.length > 1) return [];

  const { registries, notes } = standIns(settings);
  const [report] = reports;
  if (!report) {
    const none = Section.unnamed(settings, 'metadata-report');
    return registries.map((source) => ({ source, report: none, registries: [source], notes }));
  }
  // Dubbo then fills in that one section from every registry, so there is one center and the first gives its address.
  const [source, ...others] = registries.toSorted((a, b) => hashBucket(a.id) - hashBucket(b.id));
  if (!source) return [];
  if (others.length > 0) {
    notes.push(
      `${report.prefix} has options and no address, so Dubbo takes only the registry ${source.id} as a center; give it an address to be sure`,
    );
  }
  return [{ source, report, registries: [source, ...others], notes }];
}

function standIns(settings: Settings): { registries: Section[]; notes: string[] } {
  const willing = defaultRegistries(settings).filter(
    (registry) => registry.flag('use-as-metadata-center') ?? STORE_SCHEMES.includes(schemeOf(registry)),
  );
  const recognised = willing.filter((registry) => standsIn(registry, 'use-as-metadata-center'));
  if (recognised.length > 0) return { registries: recognised, notes: [] };
  const notes = willing.map(
    ({ prefix }) =>
      `Dubbo 3.3 has no center here, since ${prefix} lists several addresses; set its use-as-metadata-center=true`,
  );
  return { registries: willing, notes };
}

function schemeOf(registry: Section): string {
  return registry.text('protocol') ?? addressesOf(registry)[0]?.scheme ?? '';
}

/** For a configuration with no candidate. */
export function whyNoCandidate(settings: Settings): string {
  const registries = Section.withAddress(settings, 'registry');
  if (registries.length === 0) return 'neither is dubbo.registry.address';
  if (Section.all(settings, 'metadata-report').length > 1) return 'a registry fills in only a lone metadata-report';
  const defaults = defaultRegistries(settings).map(({ prefix }) => prefix);
  const reasons = registries.map((registry) => {
    if (!defaults.includes(registry.prefix)) return `${registry.prefix} is not a default registry`;
    if (registry.flag('use-as-metadata-center') === false) return `${registry.prefix} has use-as-metadata-center=false`;
    return `${registry.prefix} is ${JSON.stringify(schemeOf(registry))}, not one of ${STORE_SCHEMES.join(', ')}`;
  });
  return `no registry may serve as one: ${reasons.join('; ')}`;
}

/** Dubbo keeps its registries in a Java hash table of 16 buckets, and meets them in that order. */
function hashBucket(id: string): number {
  const hash = id.split('').reduce((sum, unit) => (Math.imul(sum, 31) + unit.charCodeAt(0)) | 0, 0);
  return (hash ^ (hash >>> 16)) & 15;
}

/** The address beats `parameters`, which beat the named options; within each, the report's beat a registry's. */
export function addressOf({ source, report, registries }: Candidate): Address {
  const [text] = source.addresses();
  const lowestFirst = [report, ...registries].reverse();
  const layers = [
    asParameters({ cluster: report.flag('cluster') }),
    ...lowestFirst.map((section) => section.groupAndTimeout()),
    ...lowestFirst.map((section) => (section === report ? report.parameters() : sharedParameters(section))),
    queryOf(text),
    // Credentials are the exception: only those before the address's `@` beat the options.
    ...lowestFirst.flatMap((section) => [
      section === source ? {} : credentialsBeforeHost(section),
      section.credentials(),
    ]),
  ];
  const address = source.parse(text, Object.fromEntries(layers.flatMap((layer) => Object.entries(layer))));
  return withPort(address, text, report.number('port'));
}

function credentialsBeforeHost(section: Section): Parameters {
  if (!section.hasAddress()) return {};
  const { username, password } = section.parse(section.addresses()[0].replace(/\?.*/s, ''), {});
  return asParameters({ username, password });
}

/** A center's `port` replaces the last port before the `?`, where a registry's only fills a gap. */
function withPort(address: Address, text: string, port: number | undefined): Address {
  const last = text.replace(/\?.*|^.*@/gs, '').split(',').length - 1;
  const endpoints = address.endpoints.map((endpoint, index) => ({
    ...endpoint,
    ...(port && index === last && { port }),
  }));
  return { ...address, endpoints };
}
